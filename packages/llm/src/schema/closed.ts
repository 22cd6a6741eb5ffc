import { isObject, type JsonSchema } from "@keelson/contracts";
import type { Fields } from "../json.js";
import {
  allSchemas,
  alternativesOf,
  hasType,
  keepKeywords,
  mapChildren,
  optionalKeys,
  propertiesOf,
  reaches,
} from "./tree.js";

// Schemas for the modes that constrain sampling, where every object lists all of its keys.

const SHARED_KEYWORDS = [
  ...["type", "title", "description", "enum", "const", "anyOf", "$ref", "$defs"],
  ...["properties", "required", "additionalProperties", "items"],
];
const OPENAI_KEYWORDS = new Set([
  ...SHARED_KEYWORDS,
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "minItems", "maxItems"],
]);
const ANTHROPIC_KEYWORDS = new Set(SHARED_KEYWORDS);
const FORMATS = new Set([
  "date-time",
  "time",
  "date",
  "duration",
  "email",
  "hostname",
  "ipv4",
  "ipv6",
  "uuid",
]);
const ANTHROPIC_MAX_OPTIONAL = 24;
const ANTHROPIC_MAX_UNIONS = 16;

/** For OpenAI's strict mode, where an optional field is a required one that may be null. */
export function strictOutputSchema(schema: JsonSchema): JsonSchema | undefined {
  if (!allSchemas(schema).every(canBeClosed)) return undefined;
  function convert(node: JsonSchema): JsonSchema {
    const closed = close(mapChildren(node, convert), OPENAI_KEYWORDS);
    if (!hasType(node, "object")) return closed;
    const optional = optionalKeys(node);
    const properties = Object.entries(propertiesOf(closed)).map(
      ([key, value]) => [key, optional.includes(key) ? { anyOf: [value, { type: "null" }] } : value] as const,
    );
    return {
      ...closed,
      properties: Object.fromEntries(properties),
      required: properties.map(([key]) => key),
    };
  }
  return convert(schema);
}

export function anthropicOutputSchema(schema: JsonSchema): JsonSchema | undefined {
  const nodes = allSchemas(schema);
  const fits =
    nodes.every(canBeClosed) &&
    nodes.flatMap(optionalKeys).length <= ANTHROPIC_MAX_OPTIONAL &&
    nodes.filter((node) => alternativesOf(node) || Array.isArray(node.type)).length <= ANTHROPIC_MAX_UNIONS &&
    !nodes.some((node) => node.$ref && reaches(node, node, schema));
  const convert = (node: JsonSchema): JsonSchema => close(mapChildren(node, convert), ANTHROPIC_KEYWORDS);
  return fits ? convert(schema) : undefined;
}

/** False where closing would forbid an answer that the schema asks for, or lose its structure. */
function canBeClosed(node: JsonSchema): boolean {
  if (["allOf", "not", "if", "prefixItems", "patternProperties"].some((keyword) => keyword in node))
    return false;
  if (!hasType(node, "object")) {
    const isDescribed = ["type", "enum", "const", "anyOf", "oneOf", "$ref"].some(
      (keyword) => keyword in node,
    );
    return isDescribed && !node.properties;
  }
  const isOpen = node.additionalProperties ?? !node.properties;
  return !isOpen && !alternativesOf(node) && Object.values(propertiesOf(node)).every(isObject);
}

function close({ oneOf, ...node }: Fields, keywords: ReadonlySet<string>): Fields {
  if (oneOf) node.anyOf = oneOf;
  if (hasType(node, "object"))
    Object.assign(node, { properties: propertiesOf(node), additionalProperties: false });
  // Zod spells out a format as a long pattern too.
  if (FORMATS.has(node.format as string)) delete node.pattern;
  return keepKeywords(node, (keyword, value) =>
    keyword === "format" ? FORMATS.has(value as string) : keywords.has(keyword),
  );
}
