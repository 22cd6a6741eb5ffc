import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type ConfigField, toolkitCatalog } from "@keelson/tools";
import * as z from "zod";
import { type ModelPart, modelsOf, type VectorStorePart, vectorStoresOf } from "./blueprint-parts.js";
import { type Issue, refusal } from "./errors.js";
import type { Definition, ToolkitConfig } from "./kinds.js";
import { withSecrets } from "./secrets/masks.js";
import { slotsOf } from "./secrets/slots.js";

/** @internal */
export const allowancesSchema = z.strictObject({
  privilegedFields: z
    .boolean()
    .default(false)
    .describe("Whether toolkit configs may set a baseURL, or reach private addresses"),
  folders: z
    .array(z.string().min(1))
    .default([])
    .describe("The folders in which a file system toolkit or a SQLite vector store may be"),
  vectorStores: z
    .boolean()
    .default(false)
    .describe("Whether blueprints may name a PostgreSQL or Qdrant vector store"),
  serverKeysAt: z
    .array(z.url({ protocol: /^https?$/, error: "Expected an origin, such as https://llm.example.com" }))
    .default([])
    .describe(
      "The origins that a baseURL may name with no apiKey of its own, and that then get the server's",
    ),
  environment: z
    .array(z.string().regex(/^\w+$/, "Expected the name of a variable"))
    .default([])
    .describe("The environment variables that a secret or an address may refer to"),
});

/** What blueprints may do beyond the default, which is to reach nothing of the server's own. */
export type Allowances = z.output<typeof allowancesSchema>;

const VARIABLE = /\$\{([^{}]*)\}/g;

/** The blueprint as it is to be built, with its variables filled in. Throws `forbidden` if it asks for too much. */
export function permitted(given: Definition, allow: Allowances, directory: string): Definition {
  const definition = withVariables(given, allow);
  const isInFolders = (path: string): boolean => {
    const real = `${realPath(resolve(directory, path))}${sep}`;
    return allow.folders.some((folder) => real.startsWith(join(realPath(resolve(directory, folder)), sep)));
  };
  const issues =
    definition.kind === "toolkit-config"
      ? toolkitIssues(definition.blueprint, allow, isInFolders)
      : [
          ...modelsOf(definition).flatMap((part) => modelIssues(part, allow)),
          ...vectorStoresOf(definition).flatMap((part) => vectorStoreIssues(part, allow, isInFolders)),
        ];
  if (issues.length > 0) throw refusal("forbidden", issues);
  return definition;
}

function withVariables(definition: Definition, { environment }: Allowances): Definition {
  const values = slotsOf(definition).map(({ path, value }) => ({
    path,
    value: value.replace(VARIABLE, (_reference, name: string) => {
      if (!environment.includes(name))
        throw refusal("forbidden", [{ path, message: needs("Reading this variable", "environment") }]);
      const found = process.env[name]?.trim();
      if (found) return found;
      throw refusal("invalid_input", [{ path, message: `The variable ${name} is not set.` }]);
    }),
  }));
  return withSecrets(definition, values);
}

function modelIssues({ path, provider, choice }: ModelPart, { serverKeysAt }: Allowances): Issue[] {
  const { baseURL, apiKey, location } = choice.providerConfig ?? {};
  const at = (field: string, message: string): Issue[] => [
    { path: [...path, "providerConfig", field], message },
  ];
  // Google's SDK makes it a part of the host name.
  if (location !== undefined && !/^[a-z\d-]*$/i.test(location))
    return at("location", 'Expected a region, such as "europe-west4".');
  if (baseURL === undefined || serverKeysAt.some((allowed) => originOf(allowed) === originOf(baseURL)))
    return [];
  if (!apiKey?.trim()) {
    const problem = needs("Sending the server's own key there", "serverKeysAt");
    return at(
      "apiKey",
      `A baseURL needs an apiKey of its own; any text will do for a keyless server. ${problem}`,
    );
  }
  // The providers' SDKs add these to every request, and they often hold a gateway's key.
  const variable = `${provider.toUpperCase()}_CUSTOM_HEADERS`;
  return process.env[variable]?.trim()
    ? at("baseURL", needs(`Sending the server's ${variable} there`, "serverKeysAt"))
    : [];
}

function vectorStoreIssues(
  { path, store: { url } }: VectorStorePart,
  allow: Allowances,
  isInFolders: (path: string) => boolean,
): Issue[] {
  const at = (message: string): Issue[] => [{ path: [...path, "url"], message }];
  if (url === "memory:") return [];
  if (/^(https?|postgres(ql)?):\/\//.test(url))
    return allow.vectorStores ? [] : at(needs("A vector store on another server", "vectorStores"));
  // Only the plain form, so that no reader can take it for another path than the one checked here.
  const file = /^sqlite:(?!\/\/)([\w./-][\w./ -]*\w)$/.exec(url)?.[1];
  if (file === undefined)
    return at(
      'Expected "memory:", "sqlite:" and a plain path, or a postgres://, http:// or https:// address.',
    );
  return isInFolders(file) ? [] : at(needs("A file in this place", "folders"));
}

function toolkitIssues(
  { toolkitId, config }: ToolkitConfig,
  allow: Allowances,
  isInFolders: (path: string) => boolean,
): Issue[] {
  const fields = toolkitCatalog.get(toolkitId)?.configFields ?? [];
  return fields.flatMap((field) => {
    const value = config[field.name];
    const path = ["config", field.name];
    if (!field.privileged || isUntouched(field, value)) return [];
    if (field.format === "path")
      return isInFolders(String(value)) ? [] : { path, message: needs("This folder", "folders") };
    return allow.privilegedFields ? [] : { path, message: needs("Setting this", "privilegedFields") };
  });
}

/** A form sends its blanks and defaults too. */
function isUntouched(field: ConfigField, value: unknown): boolean {
  return (value ?? "") === "" || value === field.default || (Array.isArray(value) && value.length === 0);
}

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : url;
}

/** With links followed, as far as it exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

function needs(what: string, allowance: keyof Allowances): string {
  return `${what} is not allowed by the server's admin.allow.${allowance}.`;
}
