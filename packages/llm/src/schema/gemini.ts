import { isObject, type JsonSchema } from "@keelson/contracts";
import { cached, keepKeywords, mapChildren, propertiesOf, reaches, requiredKeys, withNote } from "./tree.js";

const KEYWORDS = new Set([
  ...["$defs", "$ref", "type", "format", "title", "description", "anyOf", "oneOf", "minimum", "maximum"],
  ...["items", "prefixItems", "minItems", "maxItems", "properties", "additionalProperties", "required"],
]);

/** A normalized schema in the subset of JSON Schema that Gemini takes. */
export const geminiSchema: (schema: JsonSchema) => JsonSchema = cached((root) => {
  function convert(node: JsonSchema): JsonSchema {
    const { const: fixed, ...copy } = mapChildren(node, convert);
    if ("const" in node) copy.enum = [fixed];
    const converted = keepKeywords(copy, (keyword, value) =>
      keyword === "enum" ? isPlainEnum(value) : KEYWORDS.has(keyword),
    );
    if (!node.required) return converted;

    // Gemini refuses a required key that has no schema, and one through which the schema recurs.
    const properties = propertiesOf(node);
    const refused = requiredKeys(node).filter((key) => {
      const property = properties[key];
      return !isObject(property) || (root.$defs && reaches(property, node, root));
    });
    if (refused.length === 0) return converted;
    const required = requiredKeys(node).filter((key) => !refused.includes(key));
    return withNote({ ...converted, required }, `Always include: ${refused.join(", ")}.`);
  }
  return convert(root);
});

function isPlainEnum(values: unknown): boolean {
  return Array.isArray(values) && values.every((value) => ["string", "number"].includes(typeof value));
}
