import type { JsonSchema } from "@keelson/contracts";
import { mcpServerJsonSchema } from "@keelson/mcp";
import { type ConfigField, type ToolkitInfo, toolkitCatalog } from "@keelson/tools";
import * as z from "zod";
import { configSchema } from "./schema.js";

type Node = z.core.JSONSchema.BaseSchema;

const VARIABLE = String.raw`\$\{[A-Za-z_]\w*\}`;

/** The strings that may stand for a value of each type. */
const IN_QUOTES: Readonly<Record<string, Node>> = {
  variable: { type: "string", pattern: VARIABLE },
  number: { type: "string", pattern: String.raw`^\s*-?\d+(\.\d+)?\s*$|${VARIABLE}` },
  boolean: { type: "string", pattern: `^(true|false)$|${VARIABLE}` },
};

const FIELD_TYPES: Readonly<Record<ConfigField["type"], Node>> = {
  string: { type: "string" },
  number: { type: "number" },
  boolean: { type: "boolean" },
  list: { anyOf: [{ type: "array", items: { type: "string" } }, { type: "string" }] },
  record: { type: "object", additionalProperties: { type: "string" } },
};

/** What config.schema.json holds: the file as it is written, in the draft that editors know best. */
export function configJsonSchema(): JsonSchema {
  const { definitions, properties, ...root } = z.toJSONSchema(configSchema, {
    io: "input",
    target: "draft-7",
  });
  const toolkits = Object.fromEntries(toolkitCatalog.list().map((info) => [info.id, toolkitSchema(info)]));
  const mcp = { $ref: "#/definitions/mcpServers" };
  const schema = {
    ...root,
    title: "Keelson config",
    properties: {
      ...properties,
      toolkits: { type: "object", properties: toolkits, additionalProperties: false },
      mcp: { anyOf: [mcp, { type: "object", properties: { mcpServers: mcp }, required: ["mcpServers"] }] },
      mcpServers: mcp,
    },
    definitions: {
      ...(definitions as object),
      mcpServers: { type: "object", additionalProperties: mcpServerJsonSchema() },
    },
  };
  const loosened = JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "maximum" && value === Number.MAX_SAFE_INTEGER ? undefined : allowQuotes(value),
  );
  return { ...loosened, definitions: { ...loosened.definitions, ...IN_QUOTES } };
}

function toolkitSchema({ description, configFields }: ToolkitInfo): Node {
  const fields = configFields.map((field) => [
    field.name,
    {
      ...FIELD_TYPES[field.type],
      description: field.description,
      enum: field.choices,
      default: field.default,
    },
  ]);
  return {
    type: "object",
    description,
    properties: Object.fromEntries(fields),
    required: configFields.filter(({ required }) => required).map(({ name }) => name),
    additionalProperties: false,
  };
}

/** Any value may be a `${VARIABLE}`, and a number or a boolean may be in quotes. */
function allowQuotes(node: Node | null): Node | null {
  const type = node?.type === "integer" ? "number" : node?.type;
  const isRestricted = type === "string" && (node?.enum || node?.pattern || node?.format);
  if (!node || (type !== "number" && type !== "boolean" && !isRestricted)) return node;
  // A validator knows no format without a plug-in, and a strict one then refuses the whole schema.
  const { description, format: _format, ...rules } = node;
  const anyOf = [rules, { $ref: `#/definitions/${isRestricted ? "variable" : type}` }];
  return description ? { description, anyOf } : { anyOf };
}
