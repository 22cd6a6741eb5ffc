import { describe, expect, test } from "vitest";
import { testMemoryProvider } from "../src/index.js";
import { broken, failureOf, opener } from "./backends/harness.js";
import { ReferenceMemory, SummarisingMemory } from "./backends/reference-memory.js";

describe("a correct MemoryProvider passes", () =>
  testMemoryProvider({ test, open: opener(ReferenceMemory) }));

describe("one with a window and a summary passes", () =>
  testMemoryProvider({ test, open: opener(SummarisingMemory), keeps: 4 }));

const oneByOne = (_, right) => ({
  async write(messages, options) {
    for (const message of messages) await right.write([message], options);
  },
});
const withoutField = (name) => () => ({
  encode: (message) => JSON.stringify(message, (key, value) => (key === name ? undefined : value)),
});

test.each([
  ["says keysByOrg and ignores orgId", "orgId: the same ids", () => ({ keysByOrg: true })],
  [
    "replaces the session",
    "write: appends",
    (_, right) => ({
      write: (messages, options) => right.clear().then(() => right.write(messages, options)),
    }),
  ],
  [
    "has a window that it does not declare",
    "write: appends",
    (_, right) => ({ read: (options) => right.read({ ...options, limit: 50 }) }),
  ],
  [
    "spots repeats by their words",
    "word for word",
    () => ({ isRepeat: (session, _, encoded) => session.messages.includes(encoded[0]) }),
  ],
  ["keeps half of a failed write", "all of its messages or none", oneByOne],
  ["lets writes interleave", "do not interleave", oneByOne],
  ["ignores the turn's id", "committed once", () => ({ isRepeat: () => false })],
  [
    "remembers only the last turn's id",
    "committed once",
    () => ({ isRepeat: (session, turn) => session.turnIds.at(-1) === turn.id }),
  ],
  [
    "cuts by message",
    "a limit cuts between turns",
    () => ({ window: (messages, limit) => messages.slice(-limit) }),
  ],
  ["ignores the limit", "a limit cuts between turns", () => ({ window: (messages) => messages })],
  [
    "ignores defaultLimit",
    "defaultLimit applies",
    (self) => ({ read: async (options) => self.all(options) }),
  ],
  ["drops provider data", "byte for byte", withoutField("opaque")],
  ["drops cut-off arguments", "byte for byte", withoutField("invalidArgs")],
  [
    "reorders keys",
    "byte for byte",
    () => ({ decode: (json) => JSON.parse(json.replace('"z":1,"a":2', '"a":2,"z":1')) }),
  ],
  [
    "trims text",
    "awkward text",
    () => ({ encode: ({ role, content }) => JSON.stringify({ role, content: content.trim() }) }),
  ],
  [
    "shares parts with its caller",
    "changing what was written",
    () => ({ encode: (message) => ({ ...message }), decode: (message) => ({ ...message }) }),
  ],
  ["ignores the owner", "no two pairs", () => ({ slot: ({ sessionId }) => sessionId })],
  [
    "joins ids with a colon",
    "no two pairs",
    () => ({ slot: ({ userId = "", sessionId }) => `${userId}:${sessionId}` }),
  ],
  [
    'calls no one "anonymous"',
    "no two pairs",
    () => ({ slot: ({ userId = "anonymous", sessionId }) => JSON.stringify([userId, sessionId]) }),
  ],
  [
    "clears by prefix",
    "clear: removes one session",
    () => ({ isSession: (session, id = "") => session.sessionId.startsWith(id) }),
  ],
  [
    "clears a session of every owner",
    "clear: removes one session",
    () => ({ isOwner: (session, owner) => !owner || session.userId === owner.userId }),
  ],
  [
    "has a revision for no session",
    "revision: changes",
    (_, right) => ({ revision: async (session) => `v${await right.revision(session)}` }),
  ],
  ["lists every owner's sessions", "entries: lists", () => ({ isOwner: () => true })],
  [
    "skips a message between pages",
    "page: walks",
    (_, right) => ({
      page: (options) =>
        right.page({ ...options, cursor: options.cursor && String(Number(options.cursor) + 1) }),
    }),
  ],
  [
    "uses the length as a revision",
    "revision: changes",
    (self) => ({ revision: async (session) => String(self.all(session).length || "") }),
  ],
  [
    "locks within one process",
    "wait for each other",
    (self, right) => ({ locks: new Set(), lock: (options) => right.lock(options, self.locks) }),
  ],
  [
    "takes the lock when its caller aborts",
    "stops waiting",
    (_, right) => ({ lock: (options) => right.lock(options).catch(() => async () => {}) }),
  ],
  ["commits a repeated turn twice", "random calls", () => ({ isRepeat: () => false })],
])("a MemoryProvider that %s fails on: %s", async (_, check, mistake) => {
  const failure = await failureOf(
    testMemoryProvider,
    { open: opener(broken(ReferenceMemory, mistake)) },
    check,
  );
  expect(failure?.name).toBe("AssertionError");
});

test.each([
  [
    "shares a summary between owners",
    "neither a summary",
    (self) => ({ summarised: () => self.all([...self.data.sessions.values()][0]) }),
  ],
  [
    "shows less than it says it keeps",
    "write: appends",
    (_, right) => ({ read: (options) => right.read({ ...options, limit: 2 }) }),
  ],
  [
    "keeps its summary after a clear",
    "leaves no summary",
    (_, right) => ({
      read: async (options) => [{ role: "system", content: "secret" }, ...(await right.read(options))],
    }),
  ],
])("a summarising provider that %s fails on: %s", async (_, check, mistake) => {
  const options = { open: opener(broken(SummarisingMemory, mistake)), keeps: 4 };
  expect((await failureOf(testMemoryProvider, options, check))?.name).toBe("AssertionError");
});
