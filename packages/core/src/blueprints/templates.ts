import { isDeepStrictEqual } from "node:util";
import { type Condition, KeelsonError } from "@keelson/contracts";
import { own } from "../workflow/state.js";

const PLACEHOLDER = /\{\{ *([^{}\s]+) *\}\}/g;

/** Reads own fields only, so that no path can reach a prototype. */
function valueAt(data: object, path: string): unknown {
  return path
    .split(".")
    .reduce<unknown>(
      (value, field) => (typeof value === "object" && value !== null ? own(value, field) : undefined),
      data,
    );
}

/** Fills each `{{path}}` in one pass, so that a value is never read as a template. One that stands alone keeps its type. */
export function fill(template: unknown, data: object): unknown {
  if (Array.isArray(template)) return template.map((item) => fill(item, data));
  if (typeof template === "object" && template !== null) {
    return Object.fromEntries(Object.entries(template).map(([field, value]) => [field, fill(value, data)]));
  }
  if (typeof template !== "string") return template;
  const [first] = template.matchAll(PLACEHOLDER);
  return first?.[0] === template ? required(data, first[1] ?? "") : fillText(template, data);
}

export function fillText(template: string, data: object): string {
  return template.replace(PLACEHOLDER, (_match, path: string) => {
    const value = required(data, path);
    return typeof value === "string" ? value : JSON.stringify(value);
  });
}

function required(data: object, path: string): unknown {
  const value = valueAt(data, path);
  if (value === undefined) throw new KeelsonError("step_failed", `{{${path}}} has no value.`);
  return value;
}

/** Every path that a template, or a condition, reads. */
export function pathsIn(template: unknown): string[] {
  if (typeof template === "string") return [...template.matchAll(PLACEHOLDER)].map(([, path = ""]) => path);
  return typeof template === "object" && template !== null ? Object.values(template).flatMap(pathsIn) : [];
}

export function pathsOf(condition: Condition): string[] {
  if ("path" in condition) return [condition.path];
  return ("not" in condition ? [condition.not] : "all" in condition ? condition.all : condition.any).flatMap(
    pathsOf,
  );
}

/** Undefined when it cannot be judged: a value is missing, or is not of the type that the test needs. */
export function judge(condition: Condition, data: object): boolean | undefined {
  if ("not" in condition) {
    const inner = judge(condition.not, data);
    return inner === undefined ? undefined : !inner;
  }
  if ("all" in condition)
    return combine(
      condition.all.map((part) => judge(part, data)),
      false,
    );
  if ("any" in condition)
    return combine(
      condition.any.map((part) => judge(part, data)),
      true,
    );

  const { path, equals, contains, greaterThan, lessThan, exists } = condition;
  const value = valueAt(data, path);
  const number = toNumber(value);
  const verdicts: (boolean | undefined)[] = [];
  if (exists !== undefined) verdicts.push(exists === (value !== undefined && value !== null));
  if (equals !== undefined) verdicts.push(isSame(typeof equals === "number" ? number : value, equals));
  if (contains !== undefined) verdicts.push(holdsPart(value, contains));
  if (greaterThan !== undefined) verdicts.push(number === undefined ? undefined : number > greaterThan);
  if (lessThan !== undefined) verdicts.push(number === undefined ? undefined : number < lessThan);
  return combine(verdicts, false);
}

function combine(verdicts: (boolean | undefined)[], decisive: boolean): boolean | undefined {
  if (verdicts.includes(decisive)) return decisive;
  return verdicts.includes(undefined) ? undefined : !decisive;
}

/** Agents and the calculator give their numbers as text. */
export function toNumber(value: unknown): number | undefined {
  const number = typeof value === "string" && value.trim() ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

function isSame(value: unknown, wanted: unknown): boolean | undefined {
  const isComparable =
    value !== undefined && (wanted === null || (value !== null && typeof value === typeof wanted));
  return isComparable ? isDeepStrictEqual(value, wanted) : undefined;
}

function holdsPart(value: unknown, part: unknown): boolean | undefined {
  if (Array.isArray(value)) return value.some((item) => isDeepStrictEqual(item, part));
  return typeof value === "string" ? value.toLowerCase().includes(String(part).toLowerCase()) : undefined;
}
