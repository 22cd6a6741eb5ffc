import type { Storage } from "@keelson/contracts";
import { refuses, same } from "./assertions.js";
import { range } from "./samples.js";
import { ALL, entries, HOUR_MS } from "./storage-views.js";
import type { Checks } from "./suite.js";

export const logChecks: Checks<Storage> = {
  "logs: positions count from 1 in each log": async (storage) => {
    same(await storage.append("a", ["x"]), 1, "The first append");
    same(await storage.append("b", ["y", "y"]), 2, "The first append to another log");
    same(await storage.append("a", ["x", "z"]), 3, "The second append");
    same(await storage.read("a", ALL), entries(["x", "x", "z"]), "read");
    const logs = [
      { key: "a", last: 3 },
      { key: "b", last: 2 },
    ];
    same(await storage.listLogs("", ALL), logs, "listLogs");
  },

  "logs: read pages by position, and tail gives the newest, oldest first": async (storage) => {
    const all = entries(range(12));
    for (const { value } of all) await storage.append("k", [value]);
    for (const after of [undefined, 0, 1, 9, 11, 12, 99]) {
      for (const limit of [0, 1, 5, 20]) {
        const expected = all.slice(after).slice(0, limit);
        same(await storage.read("k", { after, limit }), expected, `read after ${after} with limit ${limit}`);
      }
    }
    for (const count of [0, 1, 5, 12, 20]) {
      same(await storage.tail("k", count), all.slice(Math.max(12 - count, 0)), `tail of ${count}`);
    }
  },

  "logs: a long append and a long page come whole": async (storage) => {
    const values = range(1200);
    same(await storage.append("k", values), 1200, "append");
    same(await storage.read("k", ALL), entries(values), "read");
    same(await storage.tail("k", 1100), entries(values).slice(100), "tail");
  },

  "logs: append obeys ifLast, and a conflict changes nothing": async (storage) => {
    await refuses(
      "conflict",
      () => storage.append("k", [0], { ifLast: 1 }),
      "append with ifLast 1 to no log",
    );
    same(await storage.listLogs("", ALL), [], "listLogs after a conflict");
    await storage.append("k", ["a", "b"], { ifLast: 0 });
    for (const ifLast of [0, 1, 3]) {
      const append = (): Promise<number> => storage.append("k", ["x"], { ifLast, ttlMs: HOUR_MS });
      await refuses("conflict", append, `append with ifLast ${ifLast} at position 2`);
    }
    same(await storage.listLogs("", ALL), [{ key: "k", last: 2 }], "listLogs after conflicts");
    same(await storage.append("k", ["c"], { ifLast: 2 }), 3, "append with the right ifLast");
    same(await storage.read("k", ALL), entries(["a", "b", "c"]), "read");
  },

  "logs: append adds all of its values or none": async (storage) => {
    await storage.append("k", ["a"]);
    for (const key of ["k", "new"]) {
      await refuses("invalid_input", () => storage.append(key, []), "append of no values");
      await refuses("invalid_input", () => storage.append(key, ["b", 1n]), "append of a BigInt");
    }
    same(await storage.read("k", ALL), entries(["a"]), "read after a failed append");
    same(await storage.listLogs("", ALL), [{ key: "k", last: 1 }], "listLogs after a failed append");
  },

  "logs: trim does not renumber, and keeps the newest entry": async (storage) => {
    const all = entries(range(6));
    await storage.append("k", range(6));
    await storage.append("k2", range(6));
    for (const [before, firstLeft] of [
      [0, 1],
      [1, 1],
      [3, 3],
      [2, 3],
      [4, 4],
      [99, 6],
    ] as const) {
      await storage.trim("k", before);
      const left = all.slice(firstLeft - 1);
      same(await storage.read("k", ALL), left, `read after trim before ${before}`);
      same(await storage.read("k", { after: 0, limit: 2 }), left.slice(0, 2), "The first page after trim");
      same(await storage.read("k", { after: 5, limit: 2 }), all.slice(5), "The last page after trim");
      same(await storage.tail("k", 9), left, `tail after trim before ${before}`);
    }
    same(await storage.append("k", ["next"], { ifLast: 6 }), 7, "append after trim");
    same(await storage.read("k", ALL), entries([5, "next"], 6), "read after trim and append");
    same(await storage.read("k2", ALL), all, "Another log");
  },

  "logs: drop removes every entry, and the log starts again": async (storage) => {
    await storage.append("k", range(1200), { ttlMs: HOUR_MS });
    await storage.trim("k", 3);
    await storage.drop("k");
    same(await storage.read("k", ALL), [], "read after drop");
    same(await storage.listLogs("", ALL), [], "listLogs after drop");
    same(await storage.append("k", ["new"], { ifLast: 0 }), 1, "append after drop");
    same(await storage.read("k", ALL), entries(["new"]), "read of the new log");
    same(await storage.tail("k", 5), entries(["new"]), "tail of the new log");
    same(await storage.listLogs("", ALL), [{ key: "k", last: 1 }], "listLogs of the new log");
  },

  "logs: only append creates a log": async (storage) => {
    await storage.drop("k");
    await storage.trim("k", 5);
    await storage.expire("k", { ttlMs: HOUR_MS });
    await storage.expire("k", {});
    same([await storage.read("k", ALL), await storage.tail("k", 1)], [[], []], "read and tail of no log");
    same(await storage.listLogs("", ALL), [], "listLogs");
  },
};
