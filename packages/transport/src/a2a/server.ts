import { KeelsonError, type Runnable } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { type ErrorRequestHandler, type IRouter, type Request, Router } from "express";
import { needsToken } from "../auth/tokenless-auth.js";
import { createService, type ServiceOptions } from "../service.js";
import { type CardOptions, type CardSource, cardHandler, JSON_RPC_PATH, REST_PATH } from "./card.js";
import { jsonRpcBinding, jsonRpcEndpoint, jsonRpcErrorHandler } from "./json-rpc-binding.js";
import { type PushOptions, Webhooks } from "./push/webhooks.js";
import { RestRequestHandler, restBinding, restErrorHandler } from "./rest-binding.js";
import { agentDirectory } from "./routing.js";
import { RunRequestHandler } from "./run-request-handler.js";

export interface A2AServerOptions extends ServiceOptions, CardOptions {
  /** What to serve, by name, in place of all that is in the registry. The first is the default. */
  agents?: Readonly<Record<string, Runnable>> | readonly Runnable[];
  /** Where JSON-RPC is answered, besides /a2a/jsonrpc. "/" by default. */
  basePath?: string;
  /** Sends the answer in chunks as it is written, and not whole at the end. */
  streamArtifacts?: boolean;
  /** Adds the run's trace events to each task, as artifacts beside the answer. */
  traceArtifacts?: boolean;
  /** `false` refuses webhooks. */
  pushNotifications?: PushOptions | boolean;
  /** Whether a send that waited for a completed task is answered with the agent's message in place of the task. */
  repliesWithMessage?(run: RunState): boolean;
}

export interface A2AServer {
  /** Gives the push notifications that are under way a moment to arrive, and sends no more. */
  close(): Promise<void>;
}

const CARD_PATHS = ["/.well-known/agent-card.json", "/.well-known/agent.json"];

/**
 * Adds the agent card and the A2A endpoints, for versions 1.0 and 0.3, to an Express app.
 *
 * @example
 * createA2AServer(app, { agents: { assistant, calculator } });
 */
export function createA2AServer(app: IRouter, options: A2AServerOptions = {}): A2AServer {
  if (typeof app?.use !== "function") {
    throw new KeelsonError("invalid_config", "createA2AServer takes an Express app, and then its options.");
  }
  const service = createService("createA2AServer", options);
  const basePath = checkBasePath(options.basePath ?? "/");
  const {
    streamArtifacts = false,
    traceArtifacts = false,
    pushNotifications = true,
    repliesWithMessage,
  } = options;
  const card: CardSource = {
    options,
    agents: agentDirectory(options.agents, service.registry),
    jsonRpcPath: basePath === "/" ? JSON_RPC_PATH : basePath,
    needsToken: needsToken(options.authenticate),
    sendsPush: pushNotifications !== false,
    sendsTraces: traceArtifacts,
  };
  const webhooks = pushNotifications
    ? new Webhooks(service, pushNotifications === true ? {} : pushNotifications)
    : undefined;
  const setup = { card, webhooks, streamArtifacts, repliesWithMessage };
  const jsonRpc = jsonRpcBinding(new RunRequestHandler(setup));
  const jsonRpcPaths = [basePath, JSON_RPC_PATH];

  const router = Router();
  router.get(CARD_PATHS, cardHandler(card, service));
  router.post(jsonRpcPaths, jsonRpcEndpoint(service, jsonRpc));
  router.use(REST_PATH, restBinding(service, new RestRequestHandler(setup), jsonRpc));
  app.use(router);

  // On the app, because an error from a body parser in front never enters the router.
  const answerJsonRpc = jsonRpcErrorHandler(service);
  const isJsonRpc = ({ method, path }: Request): boolean =>
    method === "POST" && jsonRpcPaths.some((own) => own.toLowerCase() === normalizePath(path).toLowerCase());
  const onJsonRpcPaths: ErrorRequestHandler = (error, request, response, next): unknown =>
    isJsonRpc(request) ? answerJsonRpc(error, request, response, next) : next(error);
  app.use(onJsonRpcPaths);
  app.use(REST_PATH, restErrorHandler(service));
  return { close: async (): Promise<void> => webhooks?.close() };
}

function checkBasePath(basePath: string): string {
  if (typeof basePath === "string" && /^[\w./~-]*$/.test(basePath)) return normalizePath(basePath);
  throw new KeelsonError(
    "invalid_config",
    'createA2AServer: basePath must be a plain path, such as "/agent".',
  );
}

function normalizePath(path: string): string {
  return `/${path.split("/").filter(Boolean).join("/")}`;
}
