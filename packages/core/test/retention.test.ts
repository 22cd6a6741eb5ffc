import { defineKeyFamily } from "@keelson/contracts";
import { InMemoryStorage, StoredMemory } from "@keelson/memory";
import { afterEach, expect, test, vi } from "vitest";
import { applyRetention, markRetentionDue, Runs } from "../src/index.js";
import { setUp } from "./fixtures.js";

const DAY = 86_400_000;
const wait = (ms) => vi.setSystemTime(Date.now() + ms);
const hello = [{ role: "user", content: "Hello" }];
const keys = async (storage) =>
  (await Promise.all(["runs/", "sessions/"].map((prefix) => storage.listLogs(prefix, { limit: 9 }))))
    .flat()
    .map(({ key }) => key);

afterEach(() => vi.useRealTimers());

test("a new retention reaches what was stored before it, counted from the last write", async () => {
  const storage = new InMemoryStorage();
  const runs = new Runs({ storage }).for("u");
  const { agent } = setUp(() => "ok", { memory: { storage } });
  await runs.wait((await runs.start(agent, "Hi", { sessionId: "old" })).runId);
  wait(20 * DAY);
  await agent.run("Hi", { sessionId: "new", userId: "u" });
  wait(20 * DAY);

  await applyRetention(storage, { sessionsMs: 30 * DAY, runsMs: 7 * DAY });
  wait(5000);
  expect(await keys(storage)).toEqual(["sessions/user:u/new/"]);
  wait(10 * DAY);
  expect(await keys(storage)).toEqual([]);
});

test("lifting a retention saves what was due to expire", async () => {
  const storage = new InMemoryStorage();
  await applyRetention(storage, { sessionsMs: DAY });
  await new StoredMemory({ storage, retentionMs: DAY }).write(hello, { sessionId: "s" });
  await applyRetention(storage, {});
  wait(2 * DAY);
  expect(await keys(storage)).toHaveLength(1);
});

test("an unchanged setting reads no log", async () => {
  const storage = new InMemoryStorage();
  await applyRetention(storage, { runsMs: DAY });
  const listLogs = vi.spyOn(storage, "listLogs");
  await markRetentionDue(storage, { runsMs: DAY });
  await applyRetention(storage, { runsMs: DAY });
  expect(listLogs).not.toHaveBeenCalled();
});

test("an old session that comes back to life meanwhile is kept", async () => {
  const storage = new InMemoryStorage();
  const memory = new StoredMemory({ storage, retentionMs: 30 * DAY });
  await new StoredMemory({ storage }).write(hello, { sessionId: "s" });
  wait(40 * DAY);
  const expire = storage.expire.bind(storage);
  vi.spyOn(storage, "expire").mockImplementationOnce(async (...args) => {
    await memory.write(hello, { sessionId: "s" });
    return expire(...args);
  });
  await applyRetention(storage, { sessionsMs: 30 * DAY });
  wait(DAY);
  expect(await memory.read({ sessionId: "s" })).toHaveLength(2);
});

test("a retention reaches the records and logs of every family that follows it", async () => {
  const storage = new InMemoryStorage();
  const declare = (name, kind, retention) =>
    defineKeyFamily({ pattern: `${name}/<owner>/<id>/`, kind, holds: name, retention });
  const [drafts, trails, kept] = [
    declare("drafts", "record", "sessions"),
    declare("trails", "log", "runs"),
    declare("kept", "record"),
  ];
  await storage.put(drafts.key("u", "old"), { at: Date.now() - 20 * DAY });
  await storage.put(drafts.key("u", "undated"), "Text");
  await storage.append(trails.key("u", "1"), [{ at: Date.now() - DAY }]);
  await storage.put(kept.key("u", "1"), { at: 0 });
  const daysLeft = async () =>
    [...(await storage.list("", { limit: 99 })), ...(await storage.listLogs("", { limit: 99 }))]
      .filter(({ key }) => key.includes("user:u"))
      .map(({ expiresAt }) => expiresAt && Math.round((expiresAt - Date.now()) / DAY));

  await applyRetention(storage, { sessionsMs: 30 * DAY, runsMs: 7 * DAY });
  expect(await daysLeft()).toEqual([10, 30, undefined, 6]);
  await applyRetention(storage, {});
  expect(await daysLeft()).toEqual(Array(4).fill(undefined));
});
