import type { JsonObject } from "@keelson/contracts";

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A string as it is, nothing as "", and anything else as JSON. */
export function asText(value: unknown): string {
  if (value === undefined || value === null) return "";
  return typeof value === "string" ? value : toJson(value);
}

/** JSON for values that come from a developer's code, which JSON.stringify would refuse or empty. */
export function toJson(value: unknown): string {
  return JSON.stringify(value ?? null, (_key, item: unknown) => {
    if (typeof item === "bigint") return item.toString();
    if (item instanceof Set) return Array.from(item);
    if (item instanceof Map) return Object.fromEntries(item);
    return item instanceof Error ? { error: item.message } : item;
  });
}

/** A scratchpad's notes, whether they were written bare or as `{ content }`. */
export function scratchpadText(scratchpad: unknown): string {
  return asText(isObject(scratchpad) && "content" in scratchpad ? scratchpad.content : scratchpad);
}
