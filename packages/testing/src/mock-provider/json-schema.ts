import { isObject } from "@keelson/contracts";
import type { WireObject } from "./refusal.js";

const SCHEMA_MAPS = ["properties", "patternProperties", "$defs", "definitions"];
const SCHEMA_HOLDERS = ["items", "prefixItems", "anyOf", "oneOf", "allOf", "not", "additionalProperties"];

/** `schema` and every schema inside it, without following references. */
export function* subschemas(schema: unknown, path: string): Generator<[schema: WireObject, path: string]> {
  if (!isObject(schema)) return;
  yield [schema, path];
  for (const [child, step] of children(schema)) yield* subschemas(child, `${path}.${step}`);
}

function* children(schema: WireObject): Generator<[schema: unknown, step: string]> {
  for (const keyword of SCHEMA_MAPS) {
    const map = schema[keyword];
    if (isObject(map)) for (const name of Object.keys(map)) yield [map[name], `${keyword}.${name}`];
  }
  for (const keyword of SCHEMA_HOLDERS) for (const child of [schema[keyword]].flat()) yield [child, keyword];
}

export function hasType(schema: WireObject, type: string): boolean {
  return [schema.type].flat().includes(type);
}

export function optionalProperties({ properties, required }: WireObject): string[] {
  const names = Object.keys(isObject(properties) ? properties : {});
  return names.filter((name) => !Array.isArray(required) || !required.includes(name));
}

export function resolveReference(root: WireObject, reference: string): unknown {
  if (!reference.startsWith("#")) return undefined;
  const steps = reference.split("/").slice(1);
  return steps.reduce<unknown>(
    (node, step) => (node as WireObject | undefined)?.[step.replaceAll("~1", "/").replaceAll("~0", "~")],
    root,
  );
}

/** With `requiredOnly`, a cycle that passes through an optional property does not count. */
export function isRecursive(root: WireObject, requiredOnly = false): boolean {
  const open = new Set<unknown>();
  const cleared = new Set<unknown>();
  function leadsToCycle(schema: unknown): boolean {
    if (!isObject(schema) || cleared.has(schema)) return false;
    if (open.has(schema)) return true;
    open.add(schema);
    const skipped = requiredOnly ? optionalProperties(schema).map((name) => `properties.${name}`) : [];
    const next = [...children(schema)]
      .filter(([, step]) => !/^(\$defs|definitions)\./.test(step) && !skipped.includes(step))
      .map(([child]) => child);
    if (typeof schema.$ref === "string") next.push(resolveReference(root, schema.$ref));
    if (next.some(leadsToCycle)) return true;
    cleared.add(schema);
    return false;
  }
  return leadsToCycle(root);
}
