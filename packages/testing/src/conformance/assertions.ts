import { AssertionError } from "node:assert";
import { inspect, isDeepStrictEqual } from "node:util";
import { type ErrorCode, errorMessage, isKeelsonError } from "@keelson/contracts";

export function show(value: unknown): string {
  return inspect(value, { depth: 6, maxStringLength: 80, maxArrayLength: 30, breakLength: 160 });
}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new AssertionError({ message: problem });
}

/** Compares as JSON, so a field that is `undefined` counts as absent. */
export function same(actual: unknown, expected: unknown, subject: string): void {
  const [got, wanted] = [actual, expected].map((value) => JSON.parse(JSON.stringify({ value })));
  if (isDeepStrictEqual(got, wanted)) return;
  ensure(false, `${subject}: expected ${show(expected)}, but got ${show(actual)}.`);
}

/** `call` must reject. One that throws at once fails too, as callers attach their handlers to the promise. */
export async function refuses(code: ErrorCode, call: () => Promise<unknown>, subject: string): Promise<void> {
  const outcome = await call().then(
    () => "it succeeded",
    (error: unknown) => (isKeelsonError(error, code) ? undefined : `it threw "${errorMessage(error)}"`),
  );
  ensure(!outcome, `${subject} must throw a KeelsonError with code "${code}", but ${outcome}.`);
}

/** Resolves to "conflict" in place of throwing it. */
export function orConflict<Result>(write: Promise<Result>): Promise<Result | "conflict"> {
  return write.catch((error: unknown) => {
    if (isKeelsonError(error, "conflict")) return "conflict";
    throw error;
  });
}
