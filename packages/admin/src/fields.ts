import { isDeepStrictEqual } from "node:util";
import { isObject } from "@keelson/contracts";

export type Path = (string | number)[];
export type Fields = Record<string, unknown>;

export interface ValueAtPath {
  path: Path;
  value: string;
}

/** A copy of `data` with other values at paths that it has already. */
export function withValues<Data>(data: Data, values: readonly ValueAtPath[]): Data {
  const replace = (node: unknown, [step, ...rest]: Path, value: string): unknown => {
    if (step === undefined) return value;
    if (Array.isArray(node)) return node.with(Number(step), replace(node[Number(step)], rest, value));
    return isObject(node) ? { ...node, [step]: replace(node[step], rest, value) } : node;
  };
  return values.reduce<unknown>((result, { path, value }) => replace(result, path, value), data) as Data;
}

/** JSON Merge Patch (RFC 7396). */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const merged = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) merged.delete(name);
    else if (value !== undefined) merged.set(name, mergePatch(merged.get(name), value));
  }
  return Object.fromEntries(merged);
}

/** The dotted names of the fields that differ. A list counts as one field. */
export function changedFields(before: Fields, after: Fields): string[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap((name) => {
    const [old, current] = [before[name], after[name]];
    if (isObject(old) && isObject(current))
      return changedFields(old, current).map((inner) => `${name}.${inner}`);
    return isDeepStrictEqual(old, current) ? [] : name;
  });
}
