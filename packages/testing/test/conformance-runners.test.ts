import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { testMemoryProvider, testStorage, testVectorStore } from "../src/index.js";
import { broken, failureOf, opener } from "./backends/harness.js";
import { ReferenceMemory } from "./backends/reference-memory.js";
import { ReferenceStorage } from "./backends/reference-storage.js";
import { ReferenceVectorStore } from "./backends/reference-vector-store.js";

test("with no runner, the report names what passed and what was skipped", async () => {
  const report = await testMemoryProvider({
    open: opener(broken(ReferenceMemory, () => ({ page: undefined }))),
  });
  expect(report).toMatchObject({ failed: [], skipped: [expect.stringMatching(/^page:/)] });
  expect(report.passed).toContain("write: appends, and read gives the oldest first");
});

test("with no runner, a failure rejects, names its check, and does not stop the others", async () => {
  const Backend = broken(ReferenceVectorStore, () => ({ slot: (owner, id) => `${owner}:${id}` }));
  const error = await testVectorStore({ open: opener(Backend) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AggregateError);
  expect(error.message).toMatch(
    /failed 1 of \d+ checks:\n- ids: any string.*\n.*expected \[ 'z' \], but got \[\]/,
  );
  expect(error.report.passed.at(-1)).toMatch(/^model:/);
});

test("every connection is closed before its data is cleaned up, even when a check fails", async () => {
  const events = [];
  const Backend = broken(ReferenceStorage, () => ({
    get: async () => undefined,
    close: async () => events.push("close"),
  }));
  const options = { open: opener(Backend), cleanUp: () => events.push("clean up") };
  expect(await failureOf(testStorage, options, "sees what another")).toBeInstanceOf(Error);
  expect(events).toEqual(["close", "close", "clean up"]);
});

test("a backend that hangs fails its check", async () => {
  const open = opener(broken(ReferenceStorage, () => ({ get: () => new Promise(() => {}) })));
  const failure = await failureOf(testStorage, { open, timeoutMs: 20 }, "get and list give");
  expect(failure.message).toBe("The check did not finish in 20 ms.");
});

test("a property test fails the same way each time, and shows its seed and steps", async () => {
  const open = opener(broken(ReferenceStorage, () => ({ drop: async () => {} })));
  const messageOf = async () => (await failureOf(testStorage, { open, seed: 7 }, "random calls")).message;
  const message = await messageOf();
  expect(message).toMatch(/With seed 7, after these steps:\n.*"append".*\n.*"drop".*$/);
  expect(await messageOf()).toBe(message);
});

test("a missing open is named", () => {
  expect(() => testStorage({})).toThrow(/`open` function that returns the Storage/);
});

test("node:test runs the checks, and counts failures and skips", async () => {
  const script = `
    import { test } from "node:test";
    import { testMemoryProvider } from ${JSON.stringify(new URL("../dist/index.js", import.meta.url))};
    testMemoryProvider({ test, open: () => ({ read: async () => [], write: async () => {} }) });`;
  const flags = ["--test-reporter=tap", "--input-type=module", "-e", script];
  const { code, stdout } = await promisify(execFile)(process.execPath, flags).catch((error) => error);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^not ok \d+ - write: appends/m);
  expect(stdout).toMatch(/^ok \d+ - owners: neither a summary/m);
  expect(stdout).toMatch(/^ok \d+ - page: .* # SKIP/m);
});
