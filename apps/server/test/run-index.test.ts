import { KeelsonError } from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { allPages, BACKENDS, keysOf, replica, storeOldRuns } from "./index-setup.js";

const STATUSES = ["completed", "failed", "input-required", "canceled"];
const noMemory = () => undefined;

/** Every filter, in both orders, against what the runs themselves say. */
async function expectLists(mine, runs, sessionId) {
  const since = runs.map(({ updatedAt }) => updatedAt).sort()[runs.length >> 1];
  const filters = [{}, { sessionId }, { updatedSince: since }, ...STATUSES.map((status) => ({ status }))];
  for (const filter of [...filters, { sessionId, status: "completed", updatedSince: since }]) {
    const wanted = runs.filter(
      (run) =>
        run.status === (filter.status ?? run.status) &&
        run.sessionId === (filter.sessionId ?? run.sessionId) &&
        run.updatedAt >= (filter.updatedSince ?? 0),
    );
    for (const orderBy of ["createdAt", "updatedAt"]) {
      const keyOf = (run) => `${orderBy === "updatedAt" ? run.updatedAt : ""} ${run.runId}`;
      const found = await allPages(async (cursor) => {
        const page = await mine.list({ ...filter, orderBy, cursor, limit: 37 });
        expect(page.total).toBe(wanted.length);
        return page;
      }, "runs");
      expect(found.map(keyOf), JSON.stringify(filter)).toEqual(wanted.map(keyOf).sort().reverse());
    }
  }
}

for (const { name, open, isMissing } of BACKENDS) {
  describe.skipIf(isMissing)(`the index on ${name}`, () => {
    test("two replicas that write and list at once agree with the logs", async () => {
      const shared = await open();
      const replicas = [1, 2].map(() => replica(shared, { memory: noMemory }));
      const runs = [];
      const client = async (lane) => {
        for (let n = lane; n < 160; n += 8) {
          const [here, there] = n % 3 ? replicas : replicas.toReversed();
          const run = await here.say(`s${n % 11}`, ["Hello", "Pay", "Fail", "Hello", "Pay"][n % 5]);
          runs[n] = run;
          if (n % 7) continue;
          const { runs: listed } = await there.mine.list({ status: run.status, sessionId: run.sessionId });
          expect(listed).toContainEqual(run);
        }
      };
      await Promise.all(Array.from({ length: 8 }, (_, lane) => client(lane)));
      await replicas[0].mine.list();
      for (const n of [1, 16, 34]) runs[n] = await replicas[1].approve(runs[n]);
      for (const n of [4, 21]) runs[n] = await replicas[1].mine.cancel(runs[n].runId);
      await replicas[1].sessions.delete("s7");
      const kept = runs.filter(({ sessionId }) => sessionId !== "s7");
      await expectLists(replicas[0].mine, kept, "s1");

      const newestFirst = kept.toSorted((one, other) => (one.runId < other.runId ? 1 : -1));
      const sessions = await allPages(
        (cursor) => replicas[0].sessions.list({ cursor, limit: 3 }),
        "sessions",
      );
      expect(sessions.map(({ sessionId }) => sessionId)).toEqual([
        ...new Set(newestFirst.map((run) => run.sessionId)),
      ]);
    });

    test("old runs are indexed once, and a page then costs the same whatever the history", async () => {
      const shared = await open();
      const costs = [];
      const sizes = [400, name === "memory" ? 10_000 : 2000];
      for (const [index, size] of sizes.entries()) {
        const from = sizes[index - 1] ?? 0;
        const { timeOf } = await storeOldRuns(shared, size - from, { from });
        expect((await replica(shared).mine.list({ status: "failed" })).total).toBe(size / 10);
        await replica(shared).sessions.list();

        const { mine, sessions, costOf } = replica(shared);
        const { nextCursor: cursor } = await mine.list({ orderBy: "updatedAt", limit: 100 });
        const filters = [
          [{}, size],
          [{ status: "failed" }, size / 10],
          [{ status: "running" }, 0],
          [{ sessionId: "long", status: "completed" }, size / 2],
          [{ sessionId: "s0" }, 1],
          [{ updatedSince: timeOf(100) }, size - 100],
          [{ orderBy: "updatedAt", status: "completed", cursor }, size * 0.9],
        ];
        const pages = filters.map(([filter, total]) => async () => {
          expect((await mine.list({ ...filter, limit: 20 })).total).toBe(total);
        });
        pages.push(async () => expect((await sessions.list({ limit: 20 })).sessions).toHaveLength(20));
        costs.push([]);
        for (const page of pages) costs[index].push(await costOf(page));
      }
      for (const [index, small] of costs[0].entries()) {
        // A deeper tree has a few more nodes on the way, and each session of a page may be in another.
        const more = index === 7 ? 26 : 6;
        expect(costs[1][index].calls, `page ${index}`).toBeLessThanOrEqual(small.calls + more);
        expect(costs[1][index].rows, `page ${index}`).toBeLessThanOrEqual(small.rows + more);
      }
    });
  });
}

test("the first page after many runs does not pay for them", async () => {
  const shared = new InMemoryStorage();
  const first = replica(shared);
  for (let n = 0; n < 1005; n++) await first.say(`s${n}`, "Hello");
  await first.runs.close();
  const { mine, sessions, costOf } = replica(shared);
  expect((await costOf(() => mine.list({ status: "completed", limit: 10 }))).calls).toBeLessThan(60);
  expect((await costOf(() => sessions.list({ limit: 10 }))).calls).toBeLessThan(60);
});

test("a crash at any write of an update leaves lists that are right, and no node for good", async () => {
  onTestFinished(() => vi.useRealTimers());
  for (let moment = 0, isReached = true; isReached; moment++) {
    const shared = new InMemoryStorage();
    await storeOldRuns(shared, 60);
    const writer = replica(shared);
    const waiting = await writer.say("long", "Pay");
    await writer.sessions.list();
    await writer.approve(waiting);
    await writer.say("new", "Hello");
    let writes = 0;
    const watch = (method) => {
      if (["put", "delete", "trim"].includes(method) && writes++ >= moment)
        throw new KeelsonError("storage_unavailable", "The process has died.");
    };
    isReached = await replica(shared, { watch })
      .sessions.list()
      .then(
        () => false,
        () => true,
      );

    const { mine, sessions, runs } = writer;
    expect((await mine.list({ status: "completed" })).total, `at write ${moment}`).toBe(56);
    expect((await sessions.list()).sessions).toHaveLength(32);
    vi.setSystemTime(Date.now() + 60_000);
    await mine.list();
    await runs.close();
    const { root } = (await shared.get("run-index/user:ada/")).value;
    expect(await keysOf(shared, "run-index-nodes/")).toHaveLength(root.branches.length);
    vi.useRealTimers();
  }
});

test("an index that has lost a node is built again", async () => {
  const shared = new InMemoryStorage();
  await storeOldRuns(shared, 200);
  const { mine } = replica(shared);
  await mine.list();
  for (const key of await keysOf(shared, "run-index-nodes/")) await shared.delete(key);
  expect((await mine.list({ status: "failed" })).total).toBe(20);
});

test("runs that expire leave the pages and the totals", async () => {
  const shared = new InMemoryStorage();
  await storeOldRuns(shared, 250, { ttlMs: 5000 });
  await storeOldRuns(shared, 150, { from: 250, ttlMs: 50_000 });
  const { mine, sessions } = replica(shared);
  expect((await mine.list()).total).toBe(400);
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() + 6000);
  const runs = await allPages((cursor) => mine.list({ cursor }), "runs");
  expect(runs).toHaveLength(150);
  await expectLists(mine, runs, "long");
  expect(await allPages((cursor) => sessions.list({ cursor }), "sessions")).toHaveLength(76);
  vi.setSystemTime(Date.now() + 50_000);
  expect(await keysOf(shared, ":ada")).toEqual([]);
});

test("what a replica of the release accepts, finishes or deletes, with no note, ends up listed rightly", async () => {
  const shared = new InMemoryStorage();
  const noNotes = new Proxy(shared, {
    get:
      (target, method) =>
      (key, ...rest) =>
        key.startsWith("run-notes/") ? 1 : target[method](key, ...rest),
  });
  const [released, { mine, say }] = [replica(noNotes), replica(shared)];
  const [seen, unseen] = [await say("a", "Pay"), await say("b", "Pay")];
  for (let n = 0; n < 60; n++) await say(`s${n}`, "Hello");
  const totalOf = async (status) => (await mine.list({ status, limit: 1 })).total;
  expect(await totalOf("input-required")).toBe(2);

  await released.say("c", "Fail");
  expect(await totalOf("failed")).toBe(1);
  await released.approve(seen);
  expect(await mine.list({ status: "input-required" })).toMatchObject({ total: 1, runs: [unseen] });
  await released.mine.cancel(unseen.runId);
  await shared.drop(`runs/user:ada/${seen.runId}/`);
  onTestFinished(() => vi.useRealTimers());
  vi.setSystemTime(Date.now() + 11_000);
  await vi.waitFor(async () => expect([await totalOf("canceled"), await totalOf()]).toEqual([1, 62]));
});
