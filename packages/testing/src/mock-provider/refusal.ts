import { isObject } from "@keelson/contracts";
import type { MockError } from "./types.js";

export type WireObject = Record<string, unknown>;

/** Thrown by a rule that a request breaks. The server sends it in the provider's error shape. */
export class Refusal extends Error {
  readonly error: MockError;

  constructor(message: string, details: MockError = {}) {
    super(message);
    this.error = { kind: "invalid-request", ...details, message };
  }
}

export function refuseIf(broken: unknown, message: string, details?: MockError): void {
  if (broken) throw new Refusal(message, details);
}

/** The APIs take `null` for an optional field as its absence. */
export function isSet(value: unknown): boolean {
  return value !== undefined && value !== null;
}

export function objectAt(value: unknown, path: string): WireObject {
  if (isObject(value)) return value;
  throw new Refusal(`${path}: expected an object.`);
}

export function stringAt(value: unknown, path: string): string {
  if (typeof value === "string") return value;
  throw new Refusal(`${path}: expected a string.`);
}

/** The objects of a list, each with its own path. An absent list is empty. */
export function objectsAt(value: unknown, path: string): [item: WireObject, path: string][] {
  if (!isSet(value)) return [];
  if (!Array.isArray(value)) throw new Refusal(`${path}: expected an array.`);
  return value.map((item, index) => [objectAt(item, `${path}[${index}]`), `${path}[${index}]`]);
}

export function checkFields(object: WireObject, known: readonly string[], path: string): void {
  const unknown = Object.keys(object).find((field) => !known.includes(field));
  refuseIf(unknown !== undefined, `${path}: the field '${unknown}' is not supported.`);
}

export function checkPattern(value: unknown, pattern: RegExp, path: string): string {
  const text = stringAt(value, path);
  refuseIf(!pattern.test(text), `${path}: ${JSON.stringify(text)} does not match '${pattern.source}'.`);
  return text;
}

export function checkRange(value: unknown, least: number, most: number, path: string): void {
  const fits = typeof value === "number" && value >= least && value <= most;
  refuseIf(isSet(value) && !fits, `${path}: expected a number from ${least} to ${most}, and got ${value}.`);
}
