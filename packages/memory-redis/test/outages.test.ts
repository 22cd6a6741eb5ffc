import { inspect } from "node:util";
import { startRedis } from "@keelson/test-servers";
import { test as anyTest, describe, expect, onTestFinished, vi } from "vitest";
import { RedisMemory, RedisStorage } from "../src/index.js";
import {
  ALL,
  newPrefix,
  openClient,
  openProxy,
  openStorage,
  startProcess,
  test,
  useRedis,
} from "./servers.js";

const server = useRedis();
const UNAVAILABLE = { code: "storage_unavailable" };
const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe.each([
  ["a URL", (url) => ({ url })],
  ["a client", (url) => ({ client: openClient(url, { retryStrategy: () => 20 }) })],
])("given %s", (_, source) => {
  test("a write whose reply was lost applies once, and reports its first outcome", async () => {
    const proxy = await openProxy(server);
    const storage = openStorage(source(proxy.url));
    async function twice(write) {
      // The first loads the script and reads the shard's clock, so that the reply to be lost is the write's.
      await write();
      const lost = proxy.loseNextReply();
      return (await Promise.all([write(), lost]))[0];
    }
    expect(await twice(() => storage.append("k", ["entry"]))).toBe(2);
    expect(await storage.read("k", ALL)).toHaveLength(2);
    let ifVersion = null;
    await twice(async () => {
      ifVersion = await storage.put("k", 0, { ifVersion });
    });
    expect((await storage.get("k")).version).toBe(ifVersion);
    await storage.delete("k");
    await storage.put("k", 0);
    void proxy.loseNextReply();
    expect(await storage.delete("k")).toBe(true);
  });

  test("a restart fails calls with the reason, loses nothing, and later calls work", async () => {
    const storage = openStorage({ ...source(server.url), timeoutMs: 1000 });
    await storage.append("k", ["before"]);
    await server.down({ crash: true });
    const failure = await failureOf(storage.get("k"));
    await server.up();
    expect(failure).toMatchObject({ ...UNAVAILABLE, message: expect.stringMatching(/ECONNREFUSED/) });
    expect(await storage.append("k", ["after"])).toBe(2);
  });
});

test("a resend that comes after the time limit changes nothing", async () => {
  const proxy = await openProxy(server);
  const keyPrefix = newPrefix();
  const client = openClient(proxy.url, { retryStrategy: () => 2500 });
  const storage = openStorage({ client, keyPrefix, timeoutMs: 1000 });
  await storage.append("k", [1]);
  await storage.get("k");
  void proxy.loseNextReply();
  await expect(storage.append("k", [2])).rejects.toMatchObject(UNAVAILABLE);
  await client.ping();
  expect(await server.admin.keys(`${keyPrefix}*receipt*`)).toEqual([]);
  expect((await storage.read("k", ALL)).map(({ value }) => value)).toEqual([1, 2]);
});

test.each([-3_600_000, 3_600_000])("a clock that is off by %i ms does not matter", async (skew) => {
  const now = Date.now;
  const clock = vi.spyOn(Date, "now").mockImplementation(() => now() + skew);
  onTestFinished(() => clock.mockRestore());
  const keyPrefix = newPrefix();
  await openStorage({ url: server.url, keyPrefix }).put("k", 1);
  const [receipt] = await server.admin.keys(`${keyPrefix}*receipt*`);
  expect(await server.admin.pttl(receipt)).toSatisfy((left) => left > 0 && left <= 20_000);
});

test("a network that goes silent fails a call in time, and the next call connects afresh", async () => {
  const proxy = await openProxy(server);
  const storage = openStorage({ url: proxy.url, timeoutMs: 700 });
  await storage.put("k", 1);
  const restore = proxy.silence();
  for (const _ of ["while connected", "while connecting"]) {
    await expect(storage.get("k")).rejects.toThrow("Redis did not answer in 700 ms.");
  }
  restore();
  expect((await storage.get("k")).value).toBe(1);
});

test("a wrong password, no password and a missing database are named, and the password is not", async () => {
  const { password } = new URL(server.url);
  for (const [url, reason] of [
    [server.url.replace(password, "wrong-s3cret"), /WRONGPASS/],
    [server.url.replace(`:${password}@`, ""), /NOAUTH/],
    [`${server.url}/99`, /DB index is out of range/],
  ]) {
    const keyPrefix = newPrefix();
    const failure = await failureOf(openStorage({ url, keyPrefix }).put("k", 1));
    expect(failure).toMatchObject({ ...UNAVAILABLE, message: expect.stringMatching(reason) });
    expect(inspect(failure, { depth: null, showHidden: true })).not.toMatch(new RegExp(`s3cret|${password}`));
    expect(await server.admin.keys(`${keyPrefix}*`)).toEqual([]);
  }
});

test("a server that quotes the AUTH command does not get the password into the error", async () => {
  const other = await startRedis({ settings: { "rename-command": ["AUTH", "LOGIN"] } });
  onTestFinished(other.stop);
  const failure = await failureOf(openStorage({ url: other.url }).get("k"));
  expect(failure.message).toMatch(/unknown command/);
  expect(inspect(failure, { depth: null, showHidden: true })).not.toContain(new URL(other.url).password);
});

test("a full server refuses new data, and still reads and deletes", async () => {
  const storage = openStorage({ url: server.url });
  await storage.put("k", 1);
  await storage.append("k", [1, 2]);
  await server.admin.config("SET", "maxmemory", 1);
  onTestFinished(() => server.admin.config("SET", "maxmemory", 0));
  await expect(storage.put("k", 2)).rejects.toThrow(/OOM/);
  await expect(storage.append("k", [3])).rejects.toThrow(/OOM/);
  expect(await storage.list("", ALL)).toMatchObject([{ value: 1 }]);
  await storage.trim("k", 2);
  await storage.expire("k", { ttlMs: 60_000 });
  await storage.drop("k");
  expect(await storage.delete("k")).toBe(true);
});

test("a process lives through a restart in silence, and exits with or without close", async () => {
  const { child, spoke, ended } = startProcess(
    server.url,
    `const [closed, forgotten] = [0, 1].map(() => new RedisStorage({ url, sweepIntervalMs: 10 }));
     await Promise.all([closed.put("a", 1), forgotten.put("b", 2)]);
     console.log("ready");
     for await (const _ of process.stdin);
     console.log(JSON.stringify([(await closed.get("a")).value, (await forgotten.get("b")).value]));
     await closed.close();`,
  );
  await spoke;
  await server.down();
  await server.turnAway(4);
  await server.up();
  child.stdin.end();
  expect(await ended).toEqual({ code: 0, stdout: "ready\n[1,2]\n", stderr: "" });
});

test("close finishes the calls under way, ends its own connection, and leaves a client open", async () => {
  const client = openClient(server.url);
  for (const source of [{ url: `${server.url}?connectionName=own` }, { client }]) {
    const storage = openStorage(source);
    const append = storage.append("k", [1]);
    await Promise.all([storage.close(), storage.close()]);
    expect(await append).toBe(1);
    await expect(storage.get("k")).rejects.toThrow(/was closed/);
  }
  await expect.poll(() => client.client("LIST")).not.toContain("name=own");
});

anyTest.each([
  [undefined, /either a `url`/],
  [{ url: undefined }, /either a `url`/],
  [{ url: "redis://host.invalid", client: {} }, /either a `url`/],
  [{ client: {} }, /from ioredis/],
  ["", /has the form/],
  ["redis://", /has the form/],
  ["host.invalid:6379", /has the form/],
  ["postgres://:s3cret@host.invalid", /has the form/],
  ["redis://:s3cret@host.invalid/one", /has the form/],
  ...["/", "#", "?", "%"].map((mark) => [
    `redis://me.invalid:1${mark}s3cret@host.invalid`,
    /percent-encoded/,
  ]),
  [{ url: "redis://host.invalid", keyPrefix: "a{}" }, /keyPrefix/],
  [{ url: "redis://host.invalid", timeoutMs: 0 }, /timeoutMs/],
])("the options %j are refused at once", (options, message) => {
  for (const Backend of [RedisStorage, RedisMemory]) {
    expect(() => new Backend(options)).toThrow(message);
    expect(() => new Backend(options)).toThrow(
      expect.objectContaining({ code: "invalid_config", message: expect.not.stringContaining("s3cret") }),
    );
  }
});
