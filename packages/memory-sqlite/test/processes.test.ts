import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { ALL, newPath, openRaw, openStorage, startProcess } from "./files.js";

const WAIT_FOR_GO = `console.log("ready"); for await (const _ of process.stdin);`;

/** Starts the processes, and lets them all go on at the same moment. */
async function race(path, count, script) {
  const racers = Array.from({ length: count }, (_, id) =>
    startProcess(path, `const id = ${id}; ${WAIT_FOR_GO} ${script}`),
  );
  await Promise.all(racers.map(({ spoke }) => spoke));
  for (const { child } of racers) child.stdin.end();
  for (const { ended } of racers) expect(await ended).toMatchObject({ code: 0, stderr: "" });
}

test("processes that start at once on new files all get in", async () => {
  const path = newPath();
  await race(
    path,
    5,
    `for (let file = 0; file < 10; file++) await Promise.all([
       new SqliteStorage(path + file).append("log", [id]),
       new SqliteVectorStore(path + file).upsert("o", [{ id: String(id), vector: [1, id], value: id }]),
     ]);`,
  );
  for (let file = 0; file < 10; file++) {
    expect((await openStorage(path + file).read("log", ALL)).map(({ value }) => value).sort()).toEqual([
      0, 1, 2, 3, 4,
    ]);
  }
});

test("racing processes lose no conditional write", async () => {
  const path = newPath();
  await race(
    path,
    4,
    `const storage = new SqliteStorage(path, { sweepIntervalMs: 5 });
     const won = (write) => write.then(() => 1, (error) => error.code === "conflict" ? 0 : Promise.reject(error));
     for (let wins = 0; wins < 200; ) {
       const record = await storage.get("count");
       wins += await won(storage.put("count", (record?.value ?? 0) + 1, { ifVersion: record?.version ?? null }));
     }
     for (let wins = 0; wins < 200; ) {
       const ifLast = (await storage.tail("log", 1))[0]?.position ?? 0;
       wins += await won(storage.append("log", [ifLast + 1], { ifLast }));
     }
     await storage.close();`,
  );
  const storage = openStorage(path);
  expect((await storage.get("count")).value).toBe(800);
  const log = await storage.read("log", ALL);
  expect(log).toEqual(Array.from({ length: 800 }, (_, index) => ({ position: index + 1, value: index + 1 })));
});

test("kill -9 loses no finished append, and leaves half of none", async () => {
  const path = newPath();
  for (let round = 0; round < 4; round++) {
    const writer = startProcess(
      path,
      `const { writeSync } = await import("node:fs");
       const storage = new SqliteStorage(path);
       for (;;) writeSync(1, await storage.append("log", Array(50).fill("x".repeat(200))) + "\\n");`,
    );
    await writer.spoke;
    await sleep(round * 7);
    writer.child.kill("SIGKILL");
    const { lines, stderr } = await writer.ended;
    expect(stderr).toBe("");

    const storage = openStorage(path);
    const [{ last }] = await storage.listLogs("", ALL);
    expect(last - Number(lines.at(-1))).toBeOneOf([0, 50]);
    expect(await storage.read("log", { limit: Infinity })).toHaveLength(last);
    await storage.close();
  }
  expect(openRaw(path).prepare("PRAGMA integrity_check").get()).toEqual({ integrity_check: "ok" });
});

test("while another process holds the write lock, timers and reads go on, and writes wait in order", async () => {
  const path = newPath();
  const storage = openStorage(path, { busyTimeoutMs: 50_000 });
  await storage.put("k", "before");
  const holder = startProcess(
    path,
    `const { loadDriver } = await import(${JSON.stringify(new URL("../dist/driver.js", import.meta.url))});
     globalThis.database = new (loadDriver())(path);
     database.exec("BEGIN IMMEDIATE; DELETE FROM keelson_records");
     ${WAIT_FOR_GO}`,
  );
  await holder.spoke;

  const finished = vi.fn();
  const value = ["as called"];
  const writes = Promise.all([storage.append("log", [value]), storage.append("log", [2])]).finally(finished);
  value.pop();
  expect((await openStorage(path).get("k")).value).toBe("before");
  const impatient = openStorage(path, { busyTimeoutMs: 20 });
  await expect(impatient.put("k", 1)).rejects.toThrow(/locked for 20 ms/);
  expect(finished).not.toHaveBeenCalled();

  holder.child.kill("SIGKILL");
  expect(await writes).toEqual([1, 2]);
  expect((await storage.read("log", ALL))[0].value).toEqual(["as called"]);
  expect((await storage.get("k")).value).toBe("before");
});
