import {
  didYouMean,
  isObject,
  type JsonSchema,
  KeelsonError,
  type Tool,
  type ToolSource,
  toolJsonSchema,
} from "@keelson/contracts";
import { type ToolkitInfo, toolkitCatalog } from "@keelson/tools";
import * as z from "zod";
import { KINDS, SCHEMAS } from "./kinds.js";
import type { Library } from "./live/build.js";

export interface ToolInfo {
  name: string;
  description: string;
  parameters: string[];
}

export interface ToolSetInfo {
  name: string;
  tools: string[];
}

// A set that is slow to start is listed with no tools, and holds up no form.
const LISTING_MS = 3000;

export function listTools(library: Library): ToolInfo[] {
  return Object.entries(library).flatMap(([name, entry]) => (isSet(entry) ? [] : describeTool(name, entry)));
}

/** Under the name that blueprints use, which is its key in the library. */
export function describeTool(name: string, tool: Tool): ToolInfo {
  const { properties } = toolJsonSchema(tool);
  return {
    name,
    description: tool.description,
    parameters: Object.keys(isObject(properties) ? properties : {}),
  };
}

export function findTool(library: Library, name: string): Tool {
  const entry = Object.hasOwn(library, name) ? library[name] : undefined;
  if (entry && !isSet(entry)) return entry;
  throw unknown(
    "tool",
    name,
    listTools(library).map((tool) => tool.name),
  );
}

export function listToolSets(library: Library): Promise<ToolSetInfo[]> {
  const signal = AbortSignal.timeout(LISTING_MS);
  const late = new Promise<Tool[]>((resolve) => signal.addEventListener("abort", () => resolve([])));
  const describe = async (name: string, set: ToolSource): Promise<ToolSetInfo> => {
    const tools = await Promise.race([late, set.listTools({ signal })]).catch(() => []);
    return { name, tools: tools.map((tool) => tool.name) };
  };
  return Promise.all(
    Object.entries(library).flatMap(([name, entry]) => (isSet(entry) ? describe(name, entry) : [])),
  );
}

export function findToolkit(id: string): ToolkitInfo {
  const found = toolkitCatalog.get(id);
  if (found) return found;
  throw unknown(
    "toolkit",
    id,
    toolkitCatalog.list().map((toolkit) => toolkit.id),
  );
}

export function blueprintSchemas(): Record<string, JsonSchema> {
  return Object.fromEntries(KINDS.map((kind) => [kind, z.toJSONSchema(SCHEMAS[kind], { io: "input" })]));
}

function isSet(entry: Tool | ToolSource): entry is ToolSource {
  return "listTools" in entry;
}

function unknown(what: string, name: string, known: readonly string[]): KeelsonError {
  return new KeelsonError(
    "not_found",
    `There is no ${what} "${name.slice(0, 80)}".${didYouMean(name, known)}`,
  );
}
