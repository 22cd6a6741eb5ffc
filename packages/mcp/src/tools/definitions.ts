import { isObject, type JsonSchema, type Schema, type Tool } from "@keelson/contracts";
import { CfWorkerJsonSchemaValidator } from "@modelcontextprotocol/client/validators/cf-worker";
import { withTimeLimit } from "./time-limit.js";

type Args = Record<string, unknown>;

/** What a server says about its own tool. Nothing checks that it is true. */
export interface McpToolAnnotations {
  title?: string;
  readOnlyHint?: boolean;
  destructiveHint?: boolean;
  idempotentHint?: boolean;
  openWorldHint?: boolean;
}

export interface McpTool extends Tool<Args> {
  jsonSchema: JsonSchema;
  /** The server's name in the config. */
  server: string;
  /** What the server calls it. */
  originalName: string;
  annotations: McpToolAnnotations;
}

/** A listed tool that a model can be sent, under the server's name for it. */
export type ToolDefinition = Pick<
  McpTool,
  "name" | "description" | "parameters" | "jsonSchema" | "annotations" | "idempotent"
>;

const MAX_DEPTH = 64;
const CHECK_MS = 500;
const CHECK_TOO_SLOW = `Checking these against the schema took more than ${CHECK_MS} ms. Use shorter values that match its patterns.`;
const HINTS = ["readOnlyHint", "destructiveHint", "idempotentHint", "openWorldHint"] as const;
const SCHEMA_KEYWORDS = new Set([
  "items",
  "prefixItems",
  "additionalItems",
  "contains",
  "additionalProperties",
  "propertyNames",
  "unevaluatedItems",
  "unevaluatedProperties",
  "allOf",
  "anyOf",
  "oneOf",
  "not",
  "if",
  "then",
  "else",
]);
const MAP_KEYWORDS = new Set(["properties", "patternProperties", "$defs", "definitions", "dependentSchemas"]);

/** Throws if offering the tool would make providers refuse the whole request, or if it cannot be called. */
export function toDefinition(listed: unknown): ToolDefinition {
  if (!isObject(listed) || typeof listed.name !== "string" || !listed.name)
    throw new Error("it has no name.");
  if (isObject(listed.execution) && listed.execution.taskSupport === "required") {
    throw new Error("it runs only as an MCP task, which this client does not support.");
  }
  const schema = listed.inputSchema ?? {};
  if (!isObject(schema)) throw new Error("its schema is not an object.");
  checkSchema(schema, schema, 0);
  if (!describesObject(schema, schema, new Map())) throw new Error("its arguments must be an object.");

  const given = isObject(listed.annotations) ? listed.annotations : {};
  const annotations: McpToolAnnotations = {};
  const title = [listed.title, given.title].find(isText);
  if (title) annotations.title = title;
  for (const hint of HINTS) if (typeof given[hint] === "boolean") annotations[hint] = given[hint];
  const { $schema: _dialect, ...rest } = schema;
  return {
    name: listed.name,
    description: [listed.description, title].find(isText) ?? listed.name,
    parameters: toStandardSchema(schema),
    jsonSchema: { ...rest, type: "object" },
    annotations,
    idempotent: annotations.readOnlyHint === true || annotations.idempotentHint === true,
  };
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}

function checkSchema(node: unknown, root: JsonSchema, depth: number): void {
  if (depth > MAX_DEPTH) throw new Error(`its schema is nested more than ${MAX_DEPTH} deep.`);
  if (Array.isArray(node)) for (const item of node) checkSchema(item, root, depth + 1);
  if (!isObject(node)) return;
  if (typeof node.$ref === "string") lookUp(node.$ref, root);
  const types = node.type === undefined ? [] : [node.type].flat();
  if (!types.every((type) => /^(object|array|string|number|integer|boolean|null)$/.test(String(type)))) {
    throw new Error(`its schema has the type ${JSON.stringify(node.type)}, which JSON Schema does not.`);
  }
  for (const [keyword, value] of Object.entries(node)) {
    if (MAP_KEYWORDS.has(keyword)) {
      if (value !== null && !isObject(value)) throw new Error(`its schema's "${keyword}" is not an object.`);
      for (const child of Object.values(value ?? {})) checkSchema(child, root, depth + 1);
    } else if (SCHEMA_KEYWORDS.has(keyword)) checkSchema(value, root, depth + 1);
  }
}

function lookUp(pointer: string, root: JsonSchema): JsonSchema {
  const keys = pointer
    .split("/")
    .map((key) => decodeURIComponent(key).replaceAll("~1", "/").replaceAll("~0", "~"));
  const step = (node: unknown, key: string): unknown =>
    Object.getOwnPropertyDescriptor(node ?? {}, key)?.value;
  const target = keys.reduce(step, { "#": root });
  if (isObject(target) || target === true) return target === true ? {} : target;
  throw new Error(`its schema refers to "${pointer}", which is not inside it.`);
}

/** Judges each node once: references that share their targets can have exponentially many paths. */
function describesObject(node: unknown, root: JsonSchema, judged: Map<unknown, boolean>): boolean {
  if (!isObject(node) || ![node.type ?? "object"].flat().includes("object")) return false;
  const known = judged.get(node);
  if (known !== undefined) return known;
  // The answer for a reference that leads back here.
  judged.set(node, false);
  const fits = (inner: unknown): boolean => describesObject(inner, root, judged);
  const verdict =
    (typeof node.$ref !== "string" || fits(lookUp(node.$ref, root))) &&
    (!Array.isArray(node.allOf) || node.allOf.filter(isObject).every(fits)) &&
    [node.anyOf, node.oneOf].every((options) => !Array.isArray(options) || options.some(fits));
  judged.set(node, verdict);
  return verdict;
}

function toStandardSchema(schema: JsonSchema): Schema<Args> {
  let check: ((value: unknown) => { errorMessage?: string }) | undefined;
  const problemWith = (value: Args): string | undefined => {
    try {
      check ??= new CfWorkerJsonSchemaValidator().getValidator(
        JSON.parse(JSON.stringify(schema), withNullType),
      );
      // A server's careless pattern and a user's text could otherwise hold up every run in the process.
      return withTimeLimit(CHECK_MS, () => check?.(value).errorMessage, CHECK_TOO_SLOW);
    } catch {
      // Such as an old dialect, or a pattern in Python's syntax. The server checks its arguments too.
      return undefined;
    }
  };
  return {
    "~standard": {
      version: 1,
      vendor: "keelson-mcp",
      jsonSchema: { input: (): Record<string, unknown> => structuredClone(schema) },
      validate(value): { value: Args } | { issues: { message: string }[] } {
        if (!isObject(value)) return { issues: [{ message: "Expected an object" }] };
        const message = problemWith(value);
        return message ? { issues: [{ message }] } : { value };
      },
    },
  };
}

/** Models are told that OpenAPI's `nullable` allows null, so the check must allow it too. */
function withNullType(_key: string, node: unknown): unknown {
  const isNullable = isObject(node) && node.nullable === true && typeof node.type === "string";
  return isNullable ? { ...node, type: [node.type, "null"] } : node;
}
