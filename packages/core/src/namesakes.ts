import { isObject, type Runnable } from "@keelson/contracts";
import { digest } from "./ids.js";

// An app may build an agent for every request, so only the latest of a name are kept.
const MAX_NAMESAKES = 16;
const MAX_DEPTH = 16;

const groups = new WeakMap<Runnable, Runnable[]>();
const retired = new WeakSet<Runnable>();
const definitions = new WeakMap<Runnable, object>();
const fingerprints = new WeakMap<Runnable, string>();

/** The different Runnables that a registry was given under the name of this one, oldest first. */
export function namesakesOf(runnable: Runnable): readonly Runnable[] {
  return groups.get(runnable) ?? [runnable];
}

/** Notes that `added` was listed over `earlier`, or under a name that was free. */
export function addNamesake(added: Runnable, earlier: Runnable | undefined): void {
  retired.delete(added);
  if (!earlier || earlier === added) return;
  const others = namesakesOf(earlier).filter((other) => other !== added);
  groups.delete(earlier);
  groups.set(added, [...others, added].slice(-MAX_NAMESAKES));
}

/** Says that it was taken out of service on purpose, so that its waiting runs go on with its successor. */
export function retire(listed: Runnable): void {
  for (const runnable of namesakesOf(listed)) retired.add(runnable);
  groups.delete(listed);
}

export function isRetired(runnable: Runnable): boolean {
  return retired.has(runnable);
}

export function noteDefinition(runnable: Runnable, options: object): void {
  definitions.set(runnable, options);
}

export function definitionOf(runnable: Runnable): object | undefined {
  return definitions.get(runnable);
}

/** The same for two Runnables that were built from the same instructions, tools, members and steps. */
export function fingerprintOf(runnable: Runnable): string {
  let fingerprint = fingerprints.get(runnable);
  if (!fingerprint) {
    const { instructions, tools, members, steps } = (definitions.get(runnable) ?? {}) as Record<
      string,
      unknown
    >;
    fingerprint = digest(runnable.name, outline([instructions, tools, members, steps], 0)).slice(0, 16);
    fingerprints.set(runnable, fingerprint);
  }
  return fingerprint;
}

/** A function counts by its source. An object of a class, such as an MCP client, may hold state, and counts by name. */
function outline(value: unknown, depth: number): unknown {
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return String(value);
  if (Array.isArray(value)) return value.map((item) => outline(item, depth + 1));
  if (!isObject(value) || "~standard" in value) return "schema";
  if (definitions.has(value as unknown as Runnable)) return fingerprintOf(value as unknown as Runnable);
  if (typeof value.execute === "function")
    return [value.name, value.description, String(value.execute), outline(value.runnable, depth + 1)];
  if (value.constructor !== Object || "listTools" in value)
    return String(value.name ?? value.constructor?.name);
  return Object.entries(value).map(([key, item]) => [key, outline(item, depth + 1)]);
}
