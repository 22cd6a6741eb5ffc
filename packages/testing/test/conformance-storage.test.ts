import { setImmediate as roundTrip } from "node:timers/promises";
import { conflictError, encodeKey, KeelsonError } from "@keelson/contracts";
import { describe, expect, test } from "vitest";
import { testStorage } from "../src/index.js";
import { broken, failureOf, opener } from "./backends/harness.js";
import { ReferenceStorage } from "./backends/reference-storage.js";

describe("a correct Storage passes", () => testStorage({ test, open: opener(ReferenceStorage) }));

const sortKeys = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
const pattern = (prefix, wildcards) =>
  new RegExp(
    `^${[...prefix].map((each) => wildcards[each] ?? `\\u{${each.codePointAt(0).toString(16)}}`).join("")}`,
    "su",
  );

// Each row has a mistake that real backends make, the check that must catch it, and the mistake itself.
test.each([
  [
    "counts versions from 1 again after a delete",
    "a version is never used again",
    () => ({ nextVersion: (old) => String(Number(old?.version ?? 0) + 1) }),
  ],
  [
    "takes a null ifVersion for no condition",
    "put obeys ifVersion",
    (_, right) => ({
      put: (key, value, options) =>
        right.put(key, value, { ...options, ifVersion: options?.ifVersion ?? undefined }),
    }),
  ],
  [
    "throws a conflict with no code",
    "put obeys ifVersion",
    (_, right) => ({
      put: (...call) => right.put(...call).catch(() => Promise.reject(new Error("duplicate key"))),
    }),
  ],
  [
    "ignores the version in a delete",
    "delete obeys ifVersion",
    (_, right) => ({ delete: (key) => right.delete(key) }),
  ],
  [
    "takes ifLast 0 for no condition",
    "append obeys ifLast",
    (_, right) => ({
      append: (key, values, options) => right.append(key, values, { ifLast: options?.ifLast || undefined }),
    }),
  ],
  [
    "gives the tail newest first",
    "read pages by position",
    (_, right) => ({ tail: async (...call) => (await right.tail(...call)).reverse() }),
  ],
  [
    "takes a count of 0 for everything",
    "read pages by position",
    (_, right) => ({ tail: (key, count) => right.tail(key, count || Infinity) }),
  ],
  [
    "caps a page in silence",
    "a long page come whole",
    (_, right) => ({ read: (key, page) => right.read(key, { ...page, limit: 1000 }) }),
  ],
  [
    "appends one value at a time",
    "all of its values or none",
    (_, right) => ({
      append: async (key, values) => {
        for (const value of values.length ? values : [undefined]) await right.append(key, [value]);
      },
    }),
  ],
  [
    "trims the newest entry too",
    "trim does not renumber",
    (self, right) => ({
      trim: (key, before) =>
        before > self.find(self.data.logs, key).last ? right.drop(key) : right.trim(key, before),
    }),
  ],
  [
    "keeps counting after a drop",
    "drop removes every entry",
    (self) => ({ drop: async (key) => self.find(self.data.logs, key).entries.splice(0) }),
  ],
  [
    "creates a log in expire",
    "only append creates",
    (self) => ({ expire: async (key) => self.data.logs.set(key, { key, last: 0, entries: [] }) }),
  ],
  ["hands any number to its database", "a number that is not whole", () => ({ whole: (number) => number })],
  [
    "takes a ttlMs of 0 for never",
    "the largest and the smallest numbers",
    (_, right) => ({ deadline: (ttlMs) => right.deadline(ttlMs || undefined) }),
  ],
  ["folds the case of keys", "awkward strings stay distinct", () => ({ slot: (key) => key.toLowerCase() })],
  ["ends a key at a NUL", "awkward strings stay distinct", () => ({ slot: (key) => key.split("\0")[0] })],
  [
    "stores keys as UTF-8",
    "awkward strings stay distinct",
    () => ({ slot: (key) => Buffer.from(key).toString() }),
  ],
  ["sorts by locale", "in JavaScript's order", () => ({ compare: (a, b) => a.localeCompare(b) })],
  [
    "sorts by UTF-8 bytes",
    "in JavaScript's order",
    () => ({ compare: (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)) }),
  ],
  [
    "hands a prefix to LIKE",
    "a prefix is plain text",
    () => ({
      hasPrefix: (key, prefix) => key.startsWith(prefix) || pattern(prefix, { "%": ".*", _: "." }).test(key),
    }),
  ],
  [
    "hands a prefix to a glob",
    "a prefix is plain text",
    () => ({
      hasPrefix: (key, prefix) => key.startsWith(prefix) || pattern(prefix, { "*": ".*" }).test(key),
    }),
  ],
  [
    "ends a prefix's range at U+FFFF",
    "a prefix is plain text",
    () => ({ hasPrefix: (key, prefix) => key >= prefix && key < `${prefix}\uffff` }),
  ],
  ["repeats the cursor's row", "what follows its cursor", () => ({ follows: (key, after) => key >= after })],
  ["cuts keys at 255", "512 code units fit", () => ({ slot: (key) => encodeKey(key).slice(0, 255) })],
  [
    "drops by prefix",
    "removing one leaves",
    (_, right) => ({
      drop: async (prefix) => {
        for (const { key } of await right.listLogs(prefix, { limit: 99 })) await right.drop(key);
      },
    }),
  ],
  [
    "deletes the log with the record",
    "a record and a log with one key",
    (_, right) => ({ delete: (key) => right.drop(key).then(() => right.delete(key)) }),
  ],
  ["sorts an object's keys", "awkward JSON", () => ({ encode: (value) => JSON.stringify(value, sortKeys) })],
  [
    "strips NULs from values",
    "awkward JSON",
    () => ({ encode: (value) => JSON.stringify(value, (_, each) => each?.replaceAll?.("\0", "") ?? each) }),
  ],
  [
    "turns an empty list into an object",
    "awkward JSON",
    () => ({ decode: (json) => JSON.parse(json.replaceAll("[]", "{}")) }),
  ],
  [
    "keeps a Date a Date",
    "what is not plain JSON",
    () => ({
      decode: (json) => JSON.parse(json, (_, value) => (/^1970-/.test(value) ? new Date(value) : value)),
    }),
  ],
  [
    "cuts a value at 4 MB",
    "5 MB fit",
    () => ({ encode: ({ text }) => JSON.stringify({ text: text.slice(0, 2 ** 22) }) }),
  ],
  [
    "stores undefined as null",
    "what JSON cannot hold",
    () => ({ encode: (value) => JSON.stringify(value ?? null) }),
  ],
  [
    "keeps the caller's object",
    "changing what was written",
    () => ({ encode: (value) => value, decode: (value) => value }),
  ],
  [
    "keeps an old expiry",
    "each replace it",
    (_, right) => ({ deadline: (ttlMs, old) => right.deadline(ttlMs) ?? old?.expiresAt }),
  ],
  [
    "takes ttlMs for seconds",
    "each replace it",
    (_, right) => ({ deadline: (ttlMs) => right.deadline(ttlMs && ttlMs * 1000) }),
  ],
  [
    "leaves expiry to a slow sweep",
    "an expired record is absent",
    () => ({ isLive: (row) => !(row.expiresAt + 60_000 <= Date.now()) }),
  ],
  [
    "lists expired records",
    "an expired record is absent",
    (self) => ({ list: async () => [...self.data.records.values()].map((row) => self.decoded(row)) }),
  ],
  [
    "revives an expired log",
    "an expired log is absent",
    (self) => ({
      expire: async (key, { ttlMs }) => {
        self.data.logs.get(self.slot(key)).expiresAt = self.deadline(ttlMs);
      },
    }),
  ],
  [
    "drops expired rows after the limit",
    "do not shorten a page",
    (self) => ({ page: (table, _, { limit }) => [...table.values()].slice(0, limit).filter(self.isLive) }),
  ],
  [
    "expires by a timer that it never cancels",
    "does not strike later",
    (_, right) => ({
      put: (key, value, { ttlMs } = {}) => {
        if (ttlMs) setTimeout(() => right.delete(key), ttlMs);
        return right.put(key, value);
      },
    }),
  ],
  [
    "creates its tables with no lock",
    "may start at once",
    (self, right) => ({
      append: async (...call) => {
        if (!self.data.hasTables) {
          await roundTrip();
          self.data.logs = new Map();
          self.data.hasTables = true;
        }
        return right.append(...call);
      },
    }),
  ],
  [
    "caches reads in each connection",
    "sees what another connection",
    (self, right) => ({ get: async (key) => (self.cached ??= await right.get(key)) }),
  ],
  [
    "checks a version, then writes",
    "of puts with one condition",
    (_, right) => ({
      put: async (key, value, { ifVersion }) => {
        if (((await right.get(key))?.version ?? null) !== ifVersion) throw conflictError(key);
        return right.put(key, value);
      },
    }),
  ],
  [
    "uses the clock as a version",
    "each with its own version",
    () => ({ nextVersion: () => String(Date.now()) }),
  ],
  [
    "checks a version, then deletes",
    "of deletes and puts",
    (_, right) => ({
      delete: async (key, { ifVersion }) =>
        (await right.get(key))?.version === ifVersion && right.delete(key).then(() => true),
    }),
  ],
  [
    "locks within one connection only",
    "of appends at one position",
    (self, right) => ({
      append: (key, values, { ifLast }) => {
        const attempt = Promise.resolve(self.queue).then(async () => {
          if (((await right.tail(key, 1))[0]?.position ?? 0) !== ifLast) throw conflictError(key);
          await roundTrip();
          return right.append(key, values);
        });
        self.queue = attempt.catch(() => {});
        return attempt;
      },
    }),
  ],
  [
    "lets appends interleave",
    "a reader sees no gap",
    (_, right) => ({
      append: (key, values) =>
        values.reduce((last, value) => last.then(() => right.append(key, [value])), Promise.resolve()),
    }),
  ],
  [
    "trims by reading and writing back",
    "a drop or a trim during appends",
    (self) => ({
      trim: async (key, before) => {
        const log = self.find(self.data.logs, key);
        const kept = log.entries.filter(({ position }) => position >= before);
        await roundTrip();
        log.entries = kept;
      },
    }),
  ],
  [
    "forgets an expiry when it trims",
    "random calls",
    (_, right) => ({ trim: (key, before) => right.trim(key, before).then(() => right.expire(key, {})) }),
  ],
])("a Storage that %s fails on: %s", async (_, check, mistake) => {
  const failure = await failureOf(testStorage, { open: opener(broken(ReferenceStorage, mistake)) }, check);
  expect(failure?.name).toBe("AssertionError");
});

test.each([
  [new KeelsonError("storage_unavailable", "Down"), undefined],
  [new Error("ECONNREFUSED"), "AssertionError"],
])("an outage that throws %s gives %s", async (error, expected) => {
  let isDown = false;
  const failing =
    (right, method) =>
    (...call) =>
      isDown ? Promise.reject(error) : right[method](...call);
  const Backend = broken(ReferenceStorage, (_, right) => ({
    put: failing(right, "put"),
    append: failing(right, "append"),
  }));
  async function interrupt() {
    isDown = true;
    return () => {
      isDown = false;
    };
  }
  expect((await failureOf(testStorage, { open: opener(Backend), interrupt }, "outage"))?.name).toBe(expected);
});
