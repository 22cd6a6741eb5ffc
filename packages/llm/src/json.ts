/// <reference lib="es2024.string" />

import { isObject } from "@keelson/contracts";

export type Fields = Record<string, unknown>;

/** Replaces lone surrogates, for which providers refuse a whole request, in every string of a JSON value. */
export function wellFormed<Value>(value: Value): Value {
  if (typeof value === "string") return value.toWellFormed() as Value;
  if (Array.isArray(value)) return value.map(wellFormed) as Value;
  if (!isObject(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key.toWellFormed(), wellFormed(item)]);
  return Object.fromEntries(entries) as Value;
}

/** Applies the `extraBody` option. */
export function withExtras<Body extends object>(body: Body, extras: Readonly<Fields> | undefined): Body {
  if (!extras) return body;
  const merged = { ...body } as Fields;
  for (const [key, extra] of Object.entries(extras)) {
    const own = merged[key];
    if (isObject(own) && isObject(extra)) merged[key] = withExtras(own, extra);
    else if (key === "tools" && Array.isArray(own) && Array.isArray(extra)) merged[key] = [...own, ...extra];
    else merged[key] = extra;
  }
  return merged as Body;
}
