import type { JsonSchema } from "@keelson/contracts";
import * as z from "zod";
import { remoteSchema, stdioSchema } from "./config-schema.js";

type Node = z.core.JSONSchema.BaseSchema;

const oneOrMany = (list: Node): Node => ({ anyOf: [{ type: "string" }, list] });
const scalars = (): Node => ({
  type: "object",
  additionalProperties: { anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }] },
});

// What the schemas take through a preprocessing step, which the conversion cannot see.
const SPELLINGS: Readonly<Record<string, (converted: Node) => Node>> = {
  type: () => ({ type: "string", examples: ["stdio", "local", "http", "sse", "remote"] }),
  command: oneOrMany,
  tools: oneOrMany,
  scope: oneOrMany,
  env: scalars,
  environment: scalars,
  oauth: (settings) => ({ anyOf: [{ type: "boolean" }, settings] }),
};

/**
 * The JSON Schema (draft 7) of one server's entry, for editors and forms. `parseMcpConfig` has the last word.
 * @internal
 */
export function mcpServerJsonSchema(): JsonSchema {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(z.union([stdioSchema, remoteSchema]), {
    io: "input",
    target: "draft-7",
  });
  return JSON.parse(JSON.stringify(schema), (key, value) => {
    if (key !== "properties") return value;
    const fields = Object.entries<Node>(value);
    return Object.fromEntries(fields.map(([name, field]) => [name, SPELLINGS[name]?.(field) ?? field]));
  });
}
