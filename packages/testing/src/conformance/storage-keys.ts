import type { Storage } from "@keelson/contracts";
import { refuses, same, show } from "./assertions.js";
import { AWKWARD_STRINGS, longestKey, range } from "./samples.js";
import { ALL, entries, keySpaces } from "./storage-views.js";
import type { Checks } from "./suite.js";

export const keyChecks: Checks<Storage> = {
  "keys: awkward strings stay distinct": async (storage) => {
    for (const space of keySpaces(storage)) {
      for (const [index, key] of AWKWARD_STRINGS.entries()) await space.write(key, index);
      for (const [index, key] of AWKWARD_STRINGS.entries()) {
        same(await space.read(key), index, `The value under ${show(key)}`);
      }
    }
    for (const key of AWKWARD_STRINGS) same((await storage.get(key))?.key, key, "The key that get gives");
  },

  "keys: a listing is in JavaScript's order, and any key is a cursor": async (storage) => {
    const sorted = AWKWARD_STRINGS.toSorted();
    for (const space of keySpaces(storage)) {
      for (const key of AWKWARD_STRINGS) await space.write(key, 0);
      same(await space.keys(""), sorted, space.method);
      for (const [index, after] of sorted.entries()) {
        const page = await space.keys("", { after, limit: 2 });
        same(page, sorted.slice(index + 1, index + 3), `${space.method} after ${show(after)}`);
      }
    }
  },

  "keys: a prefix is plain text, not a pattern": async (storage) => {
    const stems = [
      "%",
      "_",
      "*",
      "?",
      ":",
      ".",
      "\\",
      "[x]",
      "(",
      "x",
      "X",
      "\0",
      " ",
      "\uffff",
      "\ud83d",
      "😀",
    ];
    const keys = ["p", "q", ...stems.flatMap((stem) => [`p${stem}`, `p${stem}z`, `p${stem}\uffffz`])].sort();
    for (const space of keySpaces(storage)) {
      for (const key of keys) await space.write(key, 0);
      for (const prefix of ["p", "z", "%", "*", ...stems.map((stem) => `p${stem}`)]) {
        const expected = keys.filter((key) => key.startsWith(prefix));
        same(await space.keys(prefix), expected, `${space.method} with prefix ${show(prefix)}`);
      }
    }
  },

  "keys: a page holds what follows its cursor, within its prefix": async (storage) => {
    const inside = ["b", "b1", "b3", "b5", "b7"];
    for (const space of keySpaces(storage)) {
      for (const key of ["c", ...inside.toReversed(), "a", "a2"]) await space.write(key, 0);
      for (const after of [undefined, "a", "b", "b2", "b3", "b7", "c"]) {
        for (const limit of [0, 1, 2, 9]) {
          const expected = inside.filter((key) => after === undefined || key > after).slice(0, limit);
          same(
            await space.keys("b", { after, limit }),
            expected,
            `${space.method} after ${after}, limit ${limit}`,
          );
        }
      }
    }
  },

  "keys: a long listing comes whole": async (storage) => {
    const keys = range(150).map(String);
    for (const space of keySpaces(storage)) {
      await Promise.all(keys.map((key) => space.write(key, 0)));
      same(await space.keys(""), keys.toSorted(), space.method);
    }
  },

  "keys: 512 code units fit, and more are refused": async (storage) => {
    const keys = [longestKey("a"), longestKey("b")] as const;
    for (const space of keySpaces(storage)) {
      for (const key of keys) await space.write(key, key.at(-1));
      same(await space.read(keys[0]), "a", "The value under the longest key");
      await refuses("limit_exceeded", () => space.write(longestKey("ab"), 0), "A write with a longer key");
      same(await space.keys(keys[0].slice(0, -1)), keys, space.method);
    }
  },

  "keys: removing one leaves those that it begins or matches": async (storage) => {
    const kept = ["ab", "ABC", "abc ", "abc123", "abc/1", "abc:1", "abc\0", "axc"].sort();
    const removed = ["abc", "a%", "a*", "a_c"];
    for (const space of keySpaces(storage)) {
      for (const key of [...kept, ...removed]) await space.write(key, key);
      for (const key of removed) await space.remove(key);
      same(await space.keys(""), kept, space.method);
      for (const key of kept) same(await space.read(key), key, `The value under ${show(key)}`);
    }
  },

  "keys: a record and a log with one key have nothing to do with each other": async (storage) => {
    await storage.put("k", "record");
    same(await storage.listLogs("", ALL), [], "listLogs with only a record");
    await storage.append("k", ["entry"], { ifLast: 0 });
    await storage.delete("k");
    same(await storage.read("k", ALL), entries(["entry"]), "The log after delete");
    same(await storage.list("", ALL), [], "list with only a log");
    const version = await storage.put("k", "record", { ifVersion: null });
    await storage.expire("k", { ttlMs: 1 });
    await storage.drop("k");
    same(await storage.get("k"), { key: "k", value: "record", version }, "The record after expire and drop");
  },
};
