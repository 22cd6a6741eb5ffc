import { expect, test } from "vitest";
import * as copy from "../dist/index.js";
import {
  abortError,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  ModelError,
  toErrorInfo,
} from "../src/index.js";

test("an error from a second installed copy is recognised", () => {
  expect(copy.KeelsonError).not.toBe(KeelsonError);
  const error = new copy.ModelError("provider_quota", "No credit.", { provider: "openai" });
  expect(error).toBeInstanceOf(KeelsonError);
  expect(error).toBeInstanceOf(ModelError);
  expect(isKeelsonError(error, "provider_quota")).toBe(true);
  expect(isKeelsonError(error, "timeout")).toBe(false);
});

test("a look-alike, or a parent class, is not mistaken for the real thing", () => {
  class AppError extends KeelsonError {}
  expect(isKeelsonError(Object.assign(new Error("x"), { code: "timeout" }))).toBe(false);
  expect(new KeelsonError("timeout", "x")).not.toBeInstanceOf(ModelError);
  expect(new KeelsonError("timeout", "x")).not.toBeInstanceOf(AppError);
  expect(new AppError("timeout", "x")).toBeInstanceOf(AppError);
});

test("the message of an error without a code is withheld from callers", () => {
  expect(JSON.stringify(toErrorInfo(new Error("postgres://user:secret@db")))).not.toContain("secret");
  expect(toErrorInfo(new KeelsonError("not_found", "Gone."))).toEqual({
    code: "not_found",
    message: "Gone.",
  });
});

test("a signal's reason decides the code", () => {
  expect(abortError(AbortSignal.abort()).code).toBe("aborted");
  expect(abortError(AbortSignal.abort(new DOMException("", "TimeoutError"))).code).toBe("timeout");
  expect(abortError(AbortSignal.abort(new KeelsonError("interrupted", ""))).code).toBe("interrupted");
});

test("an aggregate error with no message of its own gives those of its parts", () => {
  expect(errorMessage(new AggregateError([new Error("a"), "b"]))).toBe("a; b");
});
