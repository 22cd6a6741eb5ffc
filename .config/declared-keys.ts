// Fails a test file in which Keelson's own code writes a key that no family declares. A test's own writes are free.
import { afterAll, expect } from "vitest";
import { keyFamilies } from "../packages/contracts/dist/index.js";
import { InMemoryStorage } from "../packages/memory/dist/index.js";

const PRODUCT = /\/(packages|apps)\/(?!testing\/|examples\/|bench\/)[^/]+\/(src|dist)\//;

export function isDeclared(method, key) {
  const segments = key.split("/");
  return keyFamilies().some(({ name, pattern, kind }) => {
    const parts = pattern.split("/");
    const owner = segments[parts.indexOf("<owner>")] ?? "anonymous";
    const hasShape = segments.length === parts.length && segments.at(-1) === "";
    const isOwner = /^(org\d+:.+:)?(anonymous$|user:)/s.test(owner);
    return segments[0] === name && hasShape && isOwner && (kind === "log") === (method === "append");
  });
}

// Test files that share a process share the class too.
if (!globalThis.undeclaredKeys) {
  globalThis.undeclaredKeys = [];
  for (const method of ["put", "append"]) {
    const write = InMemoryStorage.prototype[method];
    InMemoryStorage.prototype[method] = function (key, ...rest) {
      if (typeof key === "string" && !isDeclared(method, key)) {
        const { stack } = new Error();
        const writer = stack
          .split("\n")
          .slice(2)
          .find((frame) => /\/(src|dist|test)\//.test(frame) && !frame.includes("/node_modules/"));
        // An import, and a subclass of the storage, write whatever they are given.
        if (PRODUCT.test(writer) && !/Restore|#putRecord|appendAfter|#pad|process-storage/.test(writer))
          globalThis.undeclaredKeys.push(`${method} ${key} ${writer.trim()}`);
      }
      return write.call(this, key, ...rest);
    };
  }
}

afterAll(() => {
  expect(globalThis.undeclaredKeys.splice(0), "Declare these keys with defineKeyFamily").toEqual([]);
});
