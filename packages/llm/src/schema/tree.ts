import { isObject, type JsonSchema } from "@keelson/contracts";
import type { Fields } from "../json.js";

export const DEFINITION_PREFIX = "#/$defs/";

// The keywords that hold schemas by name, and those that hold one schema or a list of them.
const NAMED = new Set(["properties", "patternProperties", "dependentSchemas", "$defs"]);
const NESTED = new Set([
  ...["items", "prefixItems", "contains", "additionalProperties", "propertyNames"],
  ...["anyOf", "oneOf", "allOf", "not", "if", "then", "else", "unevaluatedItems", "unevaluatedProperties"],
]);

/** Remembers the result for each schema object, for as long as that lives. */
export function cached<Result, Rest extends unknown[] = []>(
  convert: (schema: JsonSchema, ...rest: Rest) => Result,
): (schema: JsonSchema, ...rest: Rest) => Result {
  const results = new WeakMap<JsonSchema, Result>();
  return (schema, ...rest) => {
    if (!results.has(schema)) results.set(schema, convert(schema, ...rest));
    return results.get(schema) as Result;
  };
}

/** A copy of `node` with each schema directly inside it converted. Data, such as a `default`, is left alone. */
export function mapChildren(node: JsonSchema, convert: (child: JsonSchema) => JsonSchema): Fields {
  const visit = (child: unknown): unknown => (isObject(child) ? convert(child) : child);
  const copy: Fields = { ...node };
  for (const [keyword, value] of Object.entries(node)) {
    if (NESTED.has(keyword)) copy[keyword] = Array.isArray(value) ? value.map(visit) : visit(value);
    else if (NAMED.has(keyword) && isObject(value)) {
      copy[keyword] = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, visit(child)]));
    }
  }
  return copy;
}

function childrenOf(node: JsonSchema): JsonSchema[] {
  const children: JsonSchema[] = [];
  mapChildren(node, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** `node` and every schema inside it. References are not followed. */
export function allSchemas(node: JsonSchema): JsonSchema[] {
  return [node, ...childrenOf(node).flatMap(allSchemas)];
}

/** What `node` refers to, in a normalized schema. */
export function referenced(node: JsonSchema, root: JsonSchema): JsonSchema | undefined {
  if (typeof node.$ref !== "string") return undefined;
  return (root.$defs as Record<string, JsonSchema>)[node.$ref.slice(DEFINITION_PREFIX.length)];
}

/** Whether `target` lies inside `start`, following references. */
export function reaches(start: JsonSchema, target: JsonSchema, root: JsonSchema): boolean {
  const found = new Set([start]);
  for (const node of found) {
    for (const next of [...childrenOf(node), referenced(node, root)]) {
      if (next === target) return true;
      if (next) found.add(next);
    }
  }
  return false;
}

export function propertiesOf(node: JsonSchema): Record<string, JsonSchema> {
  return isObject(node.properties) ? (node.properties as Record<string, JsonSchema>) : {};
}

export function requiredKeys(node: JsonSchema): string[] {
  return Array.isArray(node.required) ? node.required : [];
}

export function optionalKeys(node: JsonSchema): string[] {
  return Object.keys(propertiesOf(node)).filter((key) => !requiredKeys(node).includes(key));
}

export function alternativesOf(node: JsonSchema): JsonSchema[] | undefined {
  const alternatives = node.anyOf ?? node.oneOf;
  return Array.isArray(alternatives) ? alternatives.filter(isObject) : undefined;
}

export function hasType(node: JsonSchema, type: string): boolean {
  return Array.isArray(node.type) ? node.type.includes(type) : node.type === type;
}

/** Whether it can be the root of a schema for OpenAI and Anthropic. */
export function isPlainObjectSchema(node: JsonSchema): boolean {
  const combinators = ["anyOf", "oneOf", "allOf", "not", "enum", "const", "$ref"];
  return node.type === "object" && !combinators.some((keyword) => keyword in node);
}

export function withNote(node: JsonSchema, note: string): Fields {
  return { ...node, description: node.description ? `${node.description}\n${note}` : note };
}

/** Keeps the keywords that a provider takes. The others go into the description, where the model still sees them. */
export function keepKeywords(node: JsonSchema, takes: (keyword: string, value: unknown) => boolean): Fields {
  const kept: Fields = {};
  const moved: Fields = {};
  for (const [keyword, value] of Object.entries(node)) {
    if (takes(keyword, value)) kept[keyword] = value;
    // Zod gives every integer these bounds, which tell a model nothing.
    else if (value !== Number.MAX_SAFE_INTEGER && value !== Number.MIN_SAFE_INTEGER) moved[keyword] = value;
  }
  const described = Object.keys(moved).length > 0 ? withNote(kept, `Also: ${JSON.stringify(moved)}`) : kept;
  // No provider with a keyword list takes anything beside a reference.
  const { $ref, ...siblings } = described;
  return $ref && Object.keys(siblings).length > 0 ? { ...siblings, anyOf: [{ $ref }] } : described;
}
