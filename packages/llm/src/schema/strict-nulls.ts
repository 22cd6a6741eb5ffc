import { isObject, type JsonSchema } from "@keelson/contracts";
import { alternativesOf, hasType, optionalKeys, propertiesOf, referenced } from "./tree.js";

/** Removes the nulls that strict mode writes for absent fields. A null that the schema allows stays. */
export function removeStrictNulls(answer: unknown, root: JsonSchema): unknown {
  /** The plain schemas that `node` stands for, through unions and references. */
  function choices(node: JsonSchema): JsonSchema[] {
    const found = new Set([node]);
    for (const each of found) {
      for (const next of alternativesOf(each) ?? [referenced(each, root)]) if (next) found.add(next);
    }
    return [...found].filter((each) => !each.$ref && !alternativesOf(each));
  }

  /** Whether the model could have written `value` for `node`. It tells the members of a union apart. */
  function fits(value: unknown, node: JsonSchema): boolean {
    return choices(node).some((choice) => {
      if (Array.isArray(value)) {
        return hasType(choice, "array") && value.every((item) => fits(item, choice.items as JsonSchema));
      }
      if (!isObject(value)) return fitsScalar(value, choice);
      const properties = Object.entries(propertiesOf(choice));
      const optional = optionalKeys(choice);
      // Scalars first, so that a discriminator settles it before anything nested is looked at.
      properties.sort(([a], [b]) => Number(isNested(value[a])) - Number(isNested(value[b])));
      return (
        hasType(choice, "object") &&
        Object.keys(value).every((key) => Object.hasOwn(propertiesOf(choice), key)) &&
        properties.every(
          ([key, schema]) => (value[key] == null && optional.includes(key)) || fits(value[key], schema),
        )
      );
    });
  }

  function clean(value: unknown, node: JsonSchema | undefined): unknown {
    if (!node || !isNested(value)) return value;
    const candidates = choices(node).filter((choice) =>
      hasType(choice, Array.isArray(value) ? "array" : "object"),
    );
    const schema = candidates.length > 1 ? candidates.find((choice) => fits(value, choice)) : candidates[0];
    if (!schema) return value;
    if (Array.isArray(value)) return value.map((item) => clean(item, schema.items as JsonSchema));
    const properties = propertiesOf(schema);
    const absent = optionalKeys(schema).filter((key) => !fits(null, properties[key] ?? {}));
    const entries = Object.entries(value).filter(([key, item]) => item !== null || !absent.includes(key));
    return Object.fromEntries(entries.map(([key, item]) => [key, clean(item, properties[key])]));
  }

  return clean(answer, root);
}

function isNested(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function fitsScalar(value: unknown, schema: JsonSchema): boolean {
  if ("const" in schema) return schema.const === value;
  if (Array.isArray(schema.enum)) return schema.enum.includes(value);
  return (
    hasType(schema, value === null ? "null" : typeof value) ||
    (Number.isInteger(value) && hasType(schema, "integer"))
  );
}
