import { contendedWrites, race } from "@keelson/test-servers";
import { expect, onTestFinished } from "vitest";
import { RedisMemory } from "../src/index.js";
import { ALL, openStorage, startProcess, test, useRedis } from "./servers.js";

const server = useRedis();

test("racing processes lose no conditional write, and take turns on a session", async () => {
  await race(
    4,
    (source) => startProcess(server.url, source),
    `const [storage, memory] = [new RedisStorage(url), new RedisMemory({ url })]; ${contendedWrites(50)}`,
  );
  const storage = openStorage({ url: server.url, keyPrefix: undefined });
  const memory = new RedisMemory({ url: server.url });
  onTestFinished(() => memory.close());
  const counts = [...Array(200).keys()];
  expect((await storage.get("count")).value).toBe(200);
  expect((await storage.read("log", ALL)).map(({ value }) => value - 1)).toEqual(counts);
  expect((await memory.read({ sessionId: "s" })).map(({ content }) => Number(content))).toEqual(counts);
});

test("while connections are cut again and again, an append that succeeds is in the log exactly once", async () => {
  const cutter = setInterval(() => server.admin.client("KILL", "TYPE", "normal"), 15);
  onTestFinished(() => clearInterval(cutter));
  await race(
    3,
    (source) => startProcess(server.url, source),
    `const storage = new RedisStorage(url);
     const retry = (call) => call().catch((error) => (error.code === "storage_unavailable" ? retry(call) : Promise.reject(error)));
     const positions = {};
     for (let attempt = 0, wins = 0; wins < 400; attempt++) {
       const value = id + "." + attempt;
       await storage.append("cut", [value]).then((last) => { positions[value] = last; wins++; }, () => {});
     }
     await retry(() => storage.put("acknowledged/" + id, positions));`,
  );
  clearInterval(cutter);
  const storage = openStorage({ url: server.url, keyPrefix: undefined });
  const values = (await storage.read("cut", ALL)).map(({ value }) => value);
  expect(new Set(values).size).toBe(values.length);
  const acknowledged = (await storage.list("acknowledged/", ALL)).flatMap(({ value }) =>
    Object.entries(value),
  );
  expect(acknowledged).toHaveLength(1200);
  expect(acknowledged.filter(([value, position]) => values[position - 1] !== value)).toEqual([]);
});
