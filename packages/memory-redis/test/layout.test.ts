import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { shardOf } from "../src/layout.js";
import { ALL, newPrefix, openProxy, openStorage, test, useRedis } from "./servers.js";

const server = useRedis({ appendonly: "no" });
const range = (length) => Array.from({ length }, (_, index) => index);
const inOneShard = (count) =>
  range(count * 20)
    .map(String)
    .filter((key) => shardOf(key) === "ma")
    .slice(0, count);
const leftUnder = async (prefix) =>
  (await server.admin.keys(`${prefix}*`)).filter((key) => !/:(format$|receipt:)/.test(key));

test("data in format 1 opens", async () => {
  const expiresAt = 4_102_444_800_000;
  await server.admin
    .multi()
    .hset("keelson:{qp}:record:notes/~00e5", "version", "v1", "value", '{"a":1}')
    .zadd("keelson:{qp}:record-index", 0, "notes/~00e5")
    .xadd("keelson:{qp}:log:runs/1", "0-7", "v", '"seventh"')
    .pexpireat("keelson:{qp}:log:runs/1", expiresAt)
    .zadd("keelson:{qp}:log-index", 0, "runs/1")
    .zadd("keelson:{qp}:log-expiries", expiresAt, "runs/1")
    .mset("keelson:{qp}:format", 1, "keelson:{qp}:format", 1)
    .exec();
  const storage = openStorage({ url: server.url, keyPrefix: undefined });
  const record = { key: "notes/å", version: "v1", value: { a: 1 } };
  expect([await storage.get("notes/å"), await storage.list("", ALL)]).toEqual([record, [record]]);
  expect(await storage.listLogs("", ALL)).toEqual([{ key: "runs/1", last: 7, expiresAt }]);
  expect(await storage.read("runs/1", ALL)).toEqual([{ position: 7, value: "seventh" }]);
  expect(
    range(48)
      .map((key) => shardOf(`key ${key}`))
      .join(""),
  ).toBe("iylgphdtyclyqndjharzrzycuhpvmahauvphlgwzdjqnlgiyuhqplyycuvpvphuvwzlgpvuhhamaqpdjlgiydjqnlyycuhma");
});

test("newer data is refused and left alone, also by a process that is already running", async () => {
  const keyPrefix = newPrefix();
  const storage = openStorage({ url: server.url, keyPrefix });
  await storage.put("k", 1);
  const formatKey = `${keyPrefix}{${shardOf("k")}}:format`;
  expect(await server.admin.getset(formatKey, 2)).toBe("1");
  for (const call of [() => storage.get("k"), () => storage.delete("k"), () => storage.list("", ALL)]) {
    await expect(call()).rejects.toMatchObject({
      code: "unsupported_format",
      message: expect.stringMatching(/format 2.*Upgrade/),
    });
  }
  await server.admin.set(formatKey, 1);
  expect((await storage.get("k")).value).toBe(1);
});

test("deleting leaves no key, and neither does expiry once a sweep has run", async () => {
  const keyPrefix = newPrefix();
  const storage = openStorage({ url: server.url, keyPrefix, sweepIntervalMs: 50 });
  await storage.put("k", 1, { ttlMs: 60_000 });
  await storage.append("k", [1], { ttlMs: 60_000 });
  await Promise.all([storage.delete("k"), storage.drop("k")]);
  expect(await leftUnder(keyPrefix)).toEqual([]);
  await Promise.all(
    range(600).flatMap((key) => [
      storage.put(`${key}`, 1, { ttlMs: 300 }),
      storage.append(`${key}`, [1], { ttlMs: 300 }),
    ]),
  );
  await expect.poll(() => leftUnder(keyPrefix), { timeout: 20_000 }).toEqual([]);
});

test("writes reclaim expired entries too, for a process that never lives to sweep", async () => {
  const keyPrefix = newPrefix();
  const storage = openStorage({ url: server.url, keyPrefix });
  const keys = inOneShard(3);
  for (const key of keys.slice(1)) await storage.put(key, 0, { ttlMs: 20 });
  await sleep(40);
  await storage.put(keys[0], 0, { ttlMs: 60_000 });
  expect(await server.admin.zrange(`${keyPrefix}{ma}:record-index`, 0, -1)).toEqual([keys[0]]);
});

test("a page is whole when its keys crowd into one shard, behind more gone keys than a script may reclaim", async () => {
  const keyPrefix = newPrefix();
  const storage = openStorage({ url: server.url, keyPrefix });
  const keys = [...inOneShard(120), "a", "b", "c"].sort();
  await Promise.all(keys.map((key) => storage.put(key, 0)));
  await server.admin.zadd(
    `${keyPrefix}{ma}:record-index`,
    range(1700).flatMap((index) => [0, `!${index}`]),
  );
  for (const limit of [100, 1, 122, 200]) {
    expect((await storage.list("", { limit })).map(({ key }) => key)).toEqual(keys.slice(0, limit));
  }
});

test("one append may hold 200,000 values, and calls on that log do no more work than on a short one", async () => {
  const storage = openStorage({ url: server.url, timeoutMs: 50_000 });
  expect(await storage.append("long", range(200_000))).toBe(200_000);
  await storage.append("short", range(5));
  async function commandsFor(key, last) {
    await server.admin.config("RESETSTAT");
    await storage.append(key, ["new"], { ifLast: last });
    expect((await storage.tail(key, 2)).map(({ value }) => value)).toEqual([last - 1, "new"]);
    return (await server.admin.info("commandstats")).match(/cmdstat_(?!eval)\w+:calls=\d+/g).sort();
  }
  expect(await commandsFor("long", 200_000)).toEqual(await commandsFor("short", 5));
});

test("a call is one round trip, and needs no more than the documented rights", async () => {
  const rights = "~keelson:* +@read +@write +@scripting +@connection -@dangerous -scan +info +time";
  await server.admin.acl("SETUSER", "app", "on", ">p@ss/word", ...rights.split(" "));
  const proxy = await openProxy(server);
  const storage = openStorage({
    url: ` redis://app:p%40ss%2Fword@${new URL(proxy.url).host}/2\n`,
    keyPrefix: undefined,
  });
  const calls = [
    () => storage.put("k", 1, { ttlMs: 60_000 }),
    () => storage.get("k"),
    () => storage.list("", ALL),
    () => storage.delete("k"),
    () => storage.append("k", [1, 2]),
    () => storage.read("k", ALL),
    () => storage.tail("k", 1),
    () => storage.listLogs("", ALL),
    () => storage.trim("k", 2),
    () => storage.expire("k", {}),
    () => storage.drop("k"),
  ];
  for (const call of calls) await call();
  const before = proxy.roundTrips;
  for (const call of calls) await call();
  expect(proxy.roundTrips - before).toBe(calls.length);
});
