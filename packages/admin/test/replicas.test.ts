import { KeelsonError } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { expect, test, vi } from "vitest";
import { agent, newDatabase, startAdmin, team } from "./harness.js";

const NEVER = 3_600_000;

async function twoReplicas(pollMs = NEVER) {
  const database = newDatabase();
  return [await startAdmin({ ...database.open(), pollMs }), await startAdmin({ ...database.open(), pollMs })];
}

/** Lets `rival` in after `replica` has checked its change, and just before it stores it. */
function overtake({ storage }, rival) {
  const append = storage.append.bind(storage);
  vi.spyOn(storage, "append").mockImplementationOnce(async (...args) => {
    await rival();
    return append(...args);
  });
}

test("a replica follows another's changes unasked, and tells its own sockets once", async () => {
  const [one, two] = await twoReplicas(20);
  const socket = await two.connect();
  await one.create("agents", agent("a", { providerConfig: { apiKey: "secret" } }));
  await expect.poll(() => two.registry.get("agent", "a"), { timeout: 10_000 }).toBeDefined();
  await one.call("DELETE", "/agents/a");
  await expect.poll(() => socket.events.length, { timeout: 10_000 }).toBe(4);
  expect(socket.events.map(([event]) => event).join()).toBe(
    "admin.agent.created,admin.changed,admin.agent.deleted,admin.changed",
  );
  expect(two.registry.list()).toEqual([]);
});

test("refresh() shares one read among its callers, but never one that began before the call", async () => {
  const [one, two] = await twoReplicas();
  const tail = two.storage.tail.bind(two.storage);
  let later: unknown;
  const reads = vi.spyOn(two.storage, "tail").mockImplementationOnce(async (...args) => {
    const stale = await tail(...args);
    await one.create("agents", agent("a"));
    later = Promise.all(Array.from({ length: 100 }, two.refresh));
    return stale;
  });
  await two.refresh();
  await later;
  expect(two.registry.get("agent", "a")).toBeDefined();
  expect(reads).toHaveBeenCalledTimes(2);
});

test("a delete and a new use cannot both win", async () => {
  const [one, two] = await twoReplicas();
  for (const name of ["a", "b"]) await one.create("agents", agent(name));
  overtake(one, () => two.create("teams", team("t", ["a"])));
  expect((await one.call("DELETE", "/agents/a")).body.error.usedBy).toEqual([{ kind: "team", name: "t" }]);
  overtake(one, () => two.call("DELETE", "/agents/b"));
  expect((await one.call("POST", "/teams", team("u", ["b"]))).status).toBe(400);
  expect((await two.get("/status")).problems).toEqual([]);
});

test("two edits cannot make a circle between them", async () => {
  const [one, two] = await twoReplicas();
  await one.create("agents", agent("a"));
  for (const name of ["x", "y"]) await one.create("teams", team(name, ["a"]));
  overtake(one, () => two.call("PATCH", "/teams/y", { members: ["team:x"] }));
  expect((await one.call("PATCH", "/teams/x", { members: ["team:y"] })).body.error.message).toContain(
    "circle",
  );
});

test("of many changes at once, one wins a version, all others land, and no loser's secret is left", async () => {
  const replicas = await twoReplicas();
  await replicas[0].create("agents", agent("a"));
  const all = (send) =>
    Promise.all(Array.from({ length: 10 }, (_, index) => send(replicas[index % 2], index)));
  const edits = await all(({ call }) =>
    call("PATCH", "/agents/a", { version: 1, providerConfig: { apiKey: "k" } }),
  );
  expect(edits.filter(({ status }) => status === 200)).toHaveLength(1);
  await all(({ create }, index) => create("agents", agent(`n${index}`)));
  for (const { get } of replicas) expect(await get("/agents")).toHaveLength(11);
  expect(await replicas[0].storage.list("admin-secrets/", { limit: 100 })).toHaveLength(1);
});

test("an outage is a 503 that takes nothing out of service, and an emptied database is followed", async () => {
  const onError = vi.fn();
  const { create, call, storage, registry, refresh } = await startAdmin({ onError, pollMs: NEVER });
  await create("agents", agent("a"));
  vi.spyOn(storage, "tail").mockRejectedValueOnce(new KeelsonError("storage_unavailable", "Down."));
  expect((await call("GET", "/agents")).status).toBe(503);
  expect([registry.list().length, onError.mock.calls.length]).toEqual([1, 1]);
  await storage.drop("admin-changes/");
  await (await startAdmin({ storage })).create("agents", agent("b"));
  await refresh();
  expect(registry.list().map(({ name }) => name)).toEqual(["b"]);
});

test("a log of many pages is read whole, and a newer format is refused", async () => {
  const storage = new InMemoryStorage();
  const { service } = await startAdmin({ storage });
  await service.create("agent", agent("a"));
  for (let maxSteps = 1; maxSteps <= 200; maxSteps++)
    await service.patch({ kind: "agent", name: "a" }, { maxSteps });
  expect(await (await startAdmin({ storage })).get("/agents/a")).toMatchObject({
    version: 201,
    maxSteps: 200,
  });
  await storage.append("admin-changes/", [{ v: 2 }]);
  await expect(service.hydrate()).rejects.toMatchObject({ code: "unsupported_format" });
});
