import { A2A_VERSION_HEADER, AgentCard } from "@a2a-js/sdk";
import { duplicateInterfacesForLegacy } from "@a2a-js/sdk/compat/v0_3";
import type { Runnable } from "@keelson/contracts";
import type { Request, RequestHandler } from "express";
import { sendFailure, toFailure } from "../http/error-handlers.js";
import type { Service } from "../service.js";
import { TRACE_EXTENSION } from "../trace/trace-event.js";
import type { AgentDirectory } from "./routing.js";
import { CURRENT, LEGACY, versionOf } from "./versions.js";

export interface SkillOptions {
  id: string;
  name: string;
  description: string;
  tags?: readonly string[];
  examples?: readonly string[];
  inputModes?: readonly string[];
  outputModes?: readonly string[];
}

export interface CardOptions {
  name?: string;
  /** By default, a list of the agents. */
  description?: string;
  /** "1.0.0" by default. */
  version?: string;
  provider?: { organization: string; url?: string };
  /** Listed before the skill that each agent has. One with an agent's name as its `id` takes that one's place. */
  skills?: readonly SkillOptions[];
  documentationUrl?: string;
  iconUrl?: string;
  /**
   * The card's form for a caller who names no version. The default, "0.3", suits clients of both, and a strict
   * validator of 1.0 objects to its older fields.
   */
  protocolVersion?: "0.3" | "1.0";
  /** `false` has the card deny streaming, and streams refused. */
  streaming?: boolean;
  /** The address at which clients reach the app. By default, the one that the card was fetched from. */
  url?: string | (() => string);
}

export interface CardSource {
  options: CardOptions;
  agents: AgentDirectory;
  jsonRpcPath: string;
  needsToken: boolean;
  sendsPush: boolean;
  sendsTraces: boolean;
}

export const JSON_RPC_PATH = "/a2a/jsonrpc";
export const REST_PATH = "/a2a/rest";

const BEARER = { httpAuthSecurityScheme: { scheme: "bearer" } };
const TRACES = {
  uri: TRACE_EXTENSION,
  description: "Artifacts that list this extension hold trace events, and are no part of the answer.",
};

export function cardHandler(source: CardSource, service: Service): RequestHandler {
  return (request, response): void => {
    try {
      const card = buildCard(source, baseUrlOf(request, source.options));
      // Not the SDK's card handler: it writes security schemes in its in-memory form, not the protocol's.
      const json = { skills: [], ...(AgentCard.toJSON(card) as object) };
      response.vary(A2A_VERSION_HEADER).set("Cache-Control", "max-age=0, must-revalidate");
      response.json(
        wantsLegacyCard(request, source.options) ? { ...json, ...legacyFields(card, source) } : json,
      );
    } catch (thrown) {
      sendFailure(response, toFailure(thrown, request, service.onError));
    }
  };
}

export function buildCard(source: CardSource, baseUrl: string): AgentCard {
  const {
    name,
    description,
    version,
    provider,
    documentationUrl,
    iconUrl,
    streaming = true,
  } = source.options;
  const agents = [...source.agents()];
  const interfaces = [
    { url: baseUrl + source.jsonRpcPath, protocolBinding: "JSONRPC", protocolVersion: CURRENT, tenant: "" },
    { url: baseUrl + REST_PATH, protocolBinding: "HTTP+JSON", protocolVersion: CURRENT, tenant: "" },
  ];
  return AgentCard.fromJSON({
    name: name || "Keelson Agent Server",
    description: description || describeAgents(agents.map(([agentName]) => agentName)),
    version: version || "1.0.0",
    provider: provider && { organization: provider.organization, url: provider.url || baseUrl },
    supportedInterfaces: duplicateInterfacesForLegacy(interfaces, ["JSONRPC", "HTTP+JSON"]),
    documentationUrl,
    iconUrl,
    capabilities: {
      streaming,
      pushNotifications: source.sendsPush,
      extensions: source.sendsTraces ? [TRACES] : [],
    },
    defaultInputModes: ["text/plain", "application/json", "image/*", "application/pdf"],
    defaultOutputModes: ["text/plain", "application/json"],
    skills: skillsOf(source.options, agents),
    ...(source.needsToken && {
      securitySchemes: { bearer: BEARER },
      securityRequirements: [{ schemes: { bearer: { list: [] } } }],
    }),
  });
}

function wantsLegacyCard(request: Request, { protocolVersion = LEGACY }: CardOptions): boolean {
  const hasChosen = request.get(A2A_VERSION_HEADER) || /agent\.json/i.test(request.path);
  return (hasChosen ? versionOf(request) : protocolVersion) === LEGACY;
}

/** What version 0.3 has in addition, or spells differently. An undefined field removes the newer one. */
function legacyFields({ supportedInterfaces }: AgentCard, { needsToken }: CardSource): object {
  const interfaces = supportedInterfaces
    .filter(({ protocolVersion }) => protocolVersion === LEGACY)
    .map(({ url, protocolBinding }) => ({ url, transport: protocolBinding }));
  return {
    protocolVersion: "0.3.0",
    url: interfaces[0]?.url,
    preferredTransport: interfaces[0]?.transport,
    additionalInterfaces: interfaces,
    ...(needsToken && {
      securitySchemes: { bearer: { type: "http", scheme: "bearer" } },
      security: [{ bearer: [] }],
      securityRequirements: undefined,
    }),
  };
}

function skillsOf({ skills = [] }: CardOptions, agents: readonly [string, Runnable][]): SkillOptions[] {
  const generated = agents
    .filter(([name]) => !skills.some(({ id }) => id === name))
    .map(([name, { kind, description }]) => ({
      id: name,
      name,
      description: description || `The ${name} ${kind}.`,
      tags: [kind],
    }));
  // The protocol demands tags, and its encoding leaves an empty list out.
  return [
    ...skills.map((skill) => ({ ...skill, tags: skill.tags?.length ? skill.tags : [skill.id] })),
    ...generated,
  ];
}

function describeAgents(names: readonly string[]): string {
  if (names.length > 1) return `Multi-agent server with ${names.length} agents: ${names.join(", ")}`;
  return names.length === 1 ? `Agent server with 1 agent: ${names[0]}` : "Agent server with no agents";
}

function baseUrlOf(request: Request, { url }: CardOptions): string {
  const given = typeof url === "function" ? url() : url;
  if (given) return given.replace(/\/+$/, "");
  const host = request.host ?? `localhost:${request.socket.localPort}`;
  return `${request.protocol}://${host}${request.baseUrl}`;
}
