import { errorMessage, isObject, type JsonSchema, KeelsonError } from "@keelson/contracts";
import { type Fields, wellFormed } from "../json.js";
import { cached, DEFINITION_PREFIX, hasType, mapChildren, referenced } from "./tree.js";

/**
 * The same schema in one spelling: draft 2020-12, with every reference pointing into the root's `$defs`,
 * and none at the root. `subject` names the schema's owner in errors.
 */
export const normalizeSchema: (schema: JsonSchema, subject: string) => JsonSchema = cached(
  (schema, subject: string) => {
    try {
      return normalize(wellFormed(JSON.parse(JSON.stringify(schema))));
    } catch (cause) {
      throw unsendable(subject, errorMessage(cause));
    }
  },
);

export function unsendable(subject: string, problem: string): KeelsonError {
  return new KeelsonError("invalid_schema", `The schema of ${subject} cannot be sent to a model: ${problem}`);
}

function normalize(source: JsonSchema): JsonSchema {
  const names = new Map<string, string>();
  const $defs: Record<string, JsonSchema> = Object.create(null);

  function define(pointer: string): string {
    let name = names.get(pointer);
    if (name === undefined) {
      name = pointer === "#" ? "root" : pointer.slice(pointer.lastIndexOf("/") + 1).replace(/\W/g, "_");
      while (name in $defs) name += "_";
      names.set(pointer, name);
      // Holds the name while the definition, which may refer to itself, is converted.
      $defs[name] = {};
      $defs[name] = convert(lookUp(pointer, source));
    }
    return DEFINITION_PREFIX + name;
  }

  function convert(node: JsonSchema): JsonSchema {
    const { $schema: _dialect, $id: _id, $defs: _own, definitions: _old, $comment: _comment, ...rest } = node;
    const copy = mapChildren(modernize(rest), convert);
    if (typeof copy.$ref === "string") copy.$ref = define(copy.$ref);
    return withItems(copy);
  }

  let root = convert(source);
  for (const seen = new Set<unknown>(); root.$ref; ) {
    const { $ref, ...siblings } = root;
    if (seen.has($ref)) throw new Error("its root is a reference that leads only to itself.");
    seen.add($ref);
    root = { ...referenced(root, { $defs }), ...siblings };
  }
  if (root.type === undefined && root.properties) root = { type: "object", ...root };
  return names.size > 0 ? { ...root, $defs: { ...$defs } } : root;
}

function lookUp(pointer: string, source: JsonSchema): JsonSchema {
  let target: unknown = /^#(\/|$)/.test(pointer) ? source : undefined;
  for (const segment of pointer.split("/").slice(1)) {
    const key = decodeURIComponent(segment).replaceAll("~1", "/").replaceAll("~0", "~");
    target = target && Object.hasOwn(target, key) ? (target as Fields)[key] : undefined;
  }
  if (target === true) return {};
  if (isObject(target)) return target;
  throw new Error(`the reference "${pointer}" does not point to a place inside it.`);
}

/** Rewrites draft 7's tuples and OpenAPI's `nullable`. */
function modernize(node: Fields): Fields {
  const { additionalItems, nullable, ...rest } = node;
  if (Array.isArray(rest.items)) {
    rest.prefixItems = rest.items;
    if (additionalItems === undefined) delete rest.items;
    else rest.items = additionalItems;
  }
  if (nullable === true && typeof rest.type === "string") rest.type = [rest.type, "null"];
  return rest;
}

/** OpenAI and Gemini refuse an array with no `items` schema, even a tuple. */
function withItems(node: Fields): Fields {
  if (!hasType(node, "array") || isObject(node.items)) return node;
  const { prefixItems } = node;
  if (!Array.isArray(prefixItems) || prefixItems.length === 0) {
    return { ...node, items: {}, ...(node.items === false && { maxItems: 0 }) };
  }
  const items = distinct(prefixItems);
  return { maxItems: prefixItems.length, ...node, items: items.length > 1 ? { anyOf: items } : items[0] };
}

export function distinct(schemas: readonly JsonSchema[]): JsonSchema[] {
  return [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
}
