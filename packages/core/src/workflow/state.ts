import { isDeepStrictEqual } from "node:util";
import { encodeValue, isObject, KeelsonError } from "@keelson/contracts";

export type Fields = Record<string, unknown>;

export interface StateChange {
  changes: Fields;
  removed: string[];
}

type Merger = (before: unknown, changed: unknown[]) => unknown;

/** State is JSON, so that a run which is resumed sees exactly what one that never stopped does. */
export function asState(value: unknown): Fields {
  return JSON.parse(encodeValue(value));
}

export function difference(before: Fields, after: Fields): StateChange {
  return {
    changes: Object.fromEntries(
      Object.entries(after).filter(([field, value]) => !isDeepStrictEqual(own(before, field), value)),
    ),
    removed: Object.keys(before).filter((field) => !Object.hasOwn(after, field)),
  };
}

export function applyChange(state: Fields, { changes, removed }: StateChange): Fields {
  return Object.fromEntries(
    Object.entries({ ...state, ...changes }).filter(([field]) => !removed.includes(field)),
  );
}

/** The changes of all `branches`. Where two cannot both be kept, it throws and loses neither silently. */
export function mergeBranches(
  before: Fields,
  branches: readonly Fields[],
  mergers: Readonly<Record<string, Merger | undefined>> = {},
  path = "",
): Fields {
  const fields = new Set([before, ...branches].flatMap(Object.keys));
  const merged = [...fields].map((field): [string, unknown] => {
    const old = own(before, field);
    const changed = branches
      .map((branch) => own(branch, field))
      .filter((value) => !isDeepStrictEqual(value, old));
    const merger = own(mergers, field) as Merger | undefined;
    if (changed.length < 2) return [field, changed.length > 0 ? changed[0] : old];
    return [field, merger ? merger(old, changed) : mergeValues(old, changed, path + field)];
  });
  return asState(Object.fromEntries(merged));
}

function mergeValues(old: unknown, changed: unknown[], path: string): unknown {
  const list = old ?? [];
  if (
    Array.isArray(list) &&
    changed.every((value) => Array.isArray(value) && isDeepStrictEqual(value.slice(0, list.length), list))
  ) {
    return [...list, ...changed.flatMap((value) => (value as unknown[]).slice(list.length))];
  }
  const object = old ?? {};
  if (isObject(object) && changed.every(isObject)) return mergeBranches(object, changed, {}, `${path}.`);
  if (isLabel(changed[0], old) && changed.every((value) => value === changed[0])) return changed[0];
  throw new KeelsonError(
    "conflict",
    `Several branches changed "${path}". Give them a field each, or say how to merge it.`,
  );
}

/** Two branches that each add 1, or append the same text, agree on the result, and yet one change would be lost. */
function isLabel(value: unknown, old: unknown): boolean {
  if (typeof value !== "string") return value === undefined || value === null || typeof value === "boolean";
  const isDerived = typeof old === "string" && (value.includes(old) || old.includes(value));
  return !isDerived && Number.isNaN(Number(value));
}

export function own(fields: object, field: string): unknown {
  return Object.hasOwn(fields, field) ? (fields as Fields)[field] : undefined;
}
