import { isObject } from "@keelson/contracts";
import { toolkitCatalog } from "@keelson/tools";
import { modelsOf, vectorStoresOf } from "../blueprint-parts.js";
import type { Path, ValueAtPath } from "../fields.js";
import type { Definition, RunnableDefinition, ToolkitConfig } from "../kinds.js";

/** A place in a blueprint where a secret may be. */
export interface Slot extends ValueAtPath {
  /** An address is secret only if it holds credentials. */
  isAddress: boolean;
  /** Where the value is sent, and as what. */
  destination: string;
  /** Tells apart two slots with one destination. */
  model?: string;
}

export function slotsOf(definition: Definition): Slot[] {
  return definition.kind === "toolkit-config"
    ? toolkitSlots(definition.blueprint)
    : [...modelSlots(definition), ...vectorStoreSlots(definition)];
}

function modelSlots(definition: RunnableDefinition): Slot[] {
  return modelsOf(definition).flatMap(({ path, provider, choice: { model, providerConfig = {} } }) => {
    const { apiKey, headers, baseURL, project, location } = providerConfig;
    const at = (field: string): Path => [...path, "providerConfig", field];
    const receiver = [provider, baseURL, project, location];
    return [
      ...address(at("baseURL"), baseURL),
      ...secrets(at("apiKey"), apiKey, receiver),
      ...secrets(at("headers"), headers, receiver),
    ].map((slot) => ({ ...slot, model }));
  });
}

function vectorStoreSlots(definition: RunnableDefinition): Slot[] {
  return vectorStoresOf(definition).flatMap(({ path, store: { url, apiKey } }) => [
    ...address([...path, "url"], url),
    ...secrets([...path, "apiKey"], apiKey, [url]),
  ]);
}

function toolkitSlots({ toolkitId, config }: ToolkitConfig): Slot[] {
  const fields = toolkitCatalog.get(toolkitId)?.configFields ?? [];
  const addresses = fields.filter(({ format }) => format === "url");
  const receiver = [toolkitId, ...addresses.map((field) => config[field.name] || field.default)];
  return [
    ...addresses.flatMap(({ name }) => address(["config", name], config[name])),
    ...fields.flatMap(({ name, secret }) =>
      secret ? secrets(["config", name], config[name], receiver) : [],
    ),
  ];
}

function address(path: Path, value: unknown): Slot[] {
  return typeof value === "string" ? [{ path, value, isAddress: true, destination: "" }] : [];
}

/** One secret, or a record of them such as headers. */
function secrets(path: Path, value: unknown, receiver: readonly unknown[]): Slot[] {
  if (isObject(value))
    return Object.entries(value).flatMap(([name, inner]) => secrets([...path, name], inner, receiver));
  if (typeof value !== "string") return [];
  const destination = JSON.stringify([...receiver, String(path.at(-1)).toLowerCase()]);
  return [{ path, value, isAddress: false, destination }];
}
