import { setTimeout as sleep } from "node:timers/promises";
import type { Message, OwnerScope, SessionRef } from "@keelson/contracts";
import { ensure, same, show } from "./assertions.js";
import {
  checkHistory,
  checkRead,
  fillSessions,
  type MemoryChecks,
  plainTurn,
  SESSION,
  toolTurn,
} from "./memory-views.js";
import { range } from "./samples.js";

const SESSIONS: SessionRef[] = [undefined, "a", "ab"].flatMap((userId) =>
  ["abc", "abc123"].map((sessionId) => ({ userId, sessionId })),
);

/** The arguments of `clear` and `entries`, and the indexes in SESSIONS that they address. */
const SCOPES: [[sessionId?: string, owner?: OwnerScope], number[]][] = [
  [["abc", { userId: "a" }], [2]],
  [["abc"], [0]],
  [["abc", { userId: "nobody" }], []],
  [
    [undefined, { userId: "a" }],
    [2, 3],
  ],
  [
    [undefined, {}],
    [0, 1],
  ],
  [[], range(6)],
];

export const optionalChecks: MemoryChecks = {
  "clear: removes one session, one owner's or all, and nothing else": async (
    memory,
    { options, connect },
  ) => {
    if (!memory.clear) return "skipped";
    const other = await connect();
    for (const [scope, removed] of SCOPES) {
      await memory.clear();
      const turns = await fillSessions(other, SESSIONS);
      await memory.clear(...scope);
      for (const [index, session] of SESSIONS.entries()) {
        const left = removed.includes(index) ? [] : (turns[index] ?? []);
        checkHistory(
          await other.read(session),
          left,
          options,
          `${show(session)} after clear with ${show(scope)}`,
        );
      }
    }
    return undefined;
  },

  "clear: leaves no summary or older turn behind": async (memory, { options }) => {
    if (!memory.clear) return "skipped";
    for (const index of range(20)) await memory.write(plainTurn(`secret ${index}`), SESSION);
    await memory.clear(SESSION.sessionId, SESSION);
    await checkRead(memory, { ...SESSION, query: "secret" }, [], options);
    same((await memory.entries?.()) ?? [], [], "entries after clear");
    await memory.write(plainTurn("new"), SESSION);
    same(await memory.read(SESSION), plainTurn("new"), "The session when it is used again");
    return undefined;
  },

  "entries: lists the sessions that clear would remove": async (memory) => {
    if (!memory.entries) return "skipped";
    const turns = await fillSessions(memory, SESSIONS);
    for (const [scope, listed] of SCOPES) {
      const found = (await memory.entries(...scope)).map(({ userId, sessionId, messages }) => ({
        index: SESSIONS.findIndex((session) => session.userId === userId && session.sessionId === sessionId),
        messages,
      }));
      // A provider made of several may list a session once for each.
      const indexes = [...new Set(found.map(({ index }) => index))].sort();
      const sessionsAt = (indexes: number[]): unknown[] => indexes.map((index) => SESSIONS[index]);
      same(sessionsAt(indexes), sessionsAt(listed), `The sessions of entries with ${show(scope)}`);
      for (const { index, messages } of found) same(messages, turns[index], "The messages of an entry");
    }
    await memory.write(plainTurn("named"), { ...SESSION, agentName: "helper" });
    const [entry] = await memory.entries(SESSION.sessionId, SESSION);
    same(entry?.metadata.agentName, "helper", "metadata.agentName");
    return undefined;
  },

  "page: walks all that is kept, oldest first": async (memory, { options }) => {
    if (!memory.page) return "skipped";
    const turns = range(7).map((index) => toolTurn(`t${index}`));
    for (const turn of turns) await memory.write(turn, SESSION);
    same(
      await memory.page({ ...SESSION, userId: "stranger", limit: 5 }),
      { messages: [] },
      "Another owner's page",
    );
    for (const limit of [1, 3, 4, 100]) {
      const messages: Message[] = [];
      let cursor: string | undefined;
      do {
        const page = await memory.page({ ...SESSION, cursor, limit });
        cursor = page.nextCursor;
        const { length } = page.messages;
        ensure(
          cursor === undefined ? length <= limit : length === limit,
          `A page of ${limit} has ${length} messages.`,
        );
        messages.push(...page.messages);
        ensure(messages.length <= 29, "The pages hold more messages than were written.");
      } while (cursor !== undefined);
      checkHistory(messages, turns.flat(), options, `The pages of ${limit}`);
    }
    return undefined;
  },

  "revision: changes whenever the session does": async (memory, { connect }) => {
    if (!memory.revision) return "skipped";
    const other = await connect();
    same(await memory.revision(SESSION), "", "The revision of no session");
    const revisions = [""];
    for (const text of ["a", "b", "c", "d"]) {
      if (text === "c" && other.clear) {
        await other.clear(SESSION.sessionId, SESSION);
        same(await memory.revision(SESSION), "", "The revision of a cleared session");
      }
      await other.write(plainTurn(text), SESSION);
      revisions.push(await memory.revision(SESSION));
    }
    same(revisions, [...new Set(revisions)], "The revisions over writes and a clear");
    same(await memory.revision(SESSION), revisions.at(-1), "The revision when nothing has changed");
    return undefined;
  },

  "lock: turns on one session wait for each other, and others do not": async (memory, { connect }) => {
    if (!memory.lock) return "skipped";
    const other = await connect();
    let holders = 0;
    await Promise.all(
      [memory, other, memory, other].map(async (provider) => {
        const unlock = await provider.lock?.(SESSION);
        const isAlone = ++holders === 1;
        for (const elsewhere of isAlone ? [{ sessionId: "another" }, { userId: "another" }] : []) {
          await (await other.lock?.({ ...SESSION, ...elsewhere }))?.();
        }
        await sleep(20);
        holders--;
        await unlock?.();
        ensure(isAlone, "Two callers held the lock of one session at once.");
      }),
    );
    return undefined;
  },

  "lock: a caller who aborts stops waiting, and blocks no one": async (memory, { connect }) => {
    if (!memory.lock) return "skipped";
    const other = await connect();
    const unlock = await memory.lock(SESSION);
    const waiting = other.lock?.({ ...SESSION, signal: AbortSignal.timeout(20) });
    const gaveUp = await waiting?.then(
      (wrongly) => wrongly().then(() => false),
      () => true,
    );
    await unlock();
    ensure(gaveUp, "lock must reject when its signal fires while another caller holds the lock.");
    await (await other.lock?.(SESSION))?.();
    return undefined;
  },
};
