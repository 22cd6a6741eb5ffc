import { isObject, type JsonSchema } from "@keelson/contracts";
import { distinct, normalizeSchema, unsendable } from "./normalize.js";
import { alternativesOf, cached, hasType, propertiesOf, referenced, requiredKeys, withNote } from "./tree.js";

/**
 * A tool's schema with a plain object at its root, since providers refuse a union or an intersection
 * there. The result may accept more than the original, against which the arguments are validated.
 */
export const toolParameters: (schema: JsonSchema, name: string) => JsonSchema = cached(
  (schema, name: string) => {
    const subject = `tool "${name}"`;
    const root = normalizeSchema(schema, subject);
    const flat = flatten(root, root, []);
    if (!flat) throw unsendable(subject, "its arguments must be an object.");
    return flat;
  },
);

/** `node` as one object schema, or `undefined` if it describes no object. */
function flatten(
  node: JsonSchema,
  root: JsonSchema,
  ancestors: readonly JsonSchema[],
): JsonSchema | undefined {
  if (ancestors.includes(node) || (node.type !== undefined && !hasType(node, "object"))) return undefined;
  const { anyOf: _any, oneOf: _one, allOf, $ref: _ref, not: _not, enum: _enum, const: _const, ...own } = node;
  const flattenInner = (inner: JsonSchema): JsonSchema | undefined =>
    flatten(inner, root, [...ancestors, node]);

  const demanded = [referenced(node, root), ...(Array.isArray(allOf) ? allOf : [])].filter(isObject);
  const all = demanded.map(flattenInner).filter(isObject);
  const alternatives = alternativesOf(node)?.map(flattenInner).filter(isObject);
  if (all.length < demanded.length || alternatives?.length === 0) return undefined;
  if (all.length === 0 && !alternatives) return { ...own, type: "object", properties: propertiesOf(own) };

  const options = alternatives ?? [];
  const common = requiredKeys(options[0] ?? {}).filter((key) =>
    options.every((option) => requiredKeys(option).includes(key)),
  );
  const merged = {
    ...own,
    type: "object",
    properties: mergeProperties([own, ...all, ...options]),
    required: [...new Set([...[own, ...all].flatMap(requiredKeys), ...common])],
  };
  if (options.length < 2) return merged;
  return withNote(merged, `Use one of these sets of fields: ${options.map(describeFields).join(" or ")}`);
}

function mergeProperties(objects: readonly JsonSchema[]): Record<string, JsonSchema | undefined> {
  const variants = new Map<string, JsonSchema[]>();
  for (const [key, schema] of objects.flatMap((object) => Object.entries(propertiesOf(object)))) {
    variants.set(key, distinct([...(variants.get(key) ?? []), schema]));
  }
  return Object.fromEntries(
    [...variants].map(([key, anyOf]) => [key, anyOf.length > 1 ? { anyOf } : anyOf[0]]),
  );
}

/** Such as `{ kind: "circle", radius, label? }`. */
function describeFields(object: JsonSchema): string {
  const required = requiredKeys(object);
  const keys = new Set([...Object.keys(propertiesOf(object)), ...required]);
  const fields = [...keys].map((key) => {
    const fixed = propertiesOf(object)[key]?.const;
    return `${key}${required.includes(key) ? "" : "?"}${fixed === undefined ? "" : `: ${JSON.stringify(fixed)}`}`;
  });
  return `{ ${fields.join(", ")} }`;
}
