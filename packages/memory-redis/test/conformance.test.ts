import { type RedisCluster, startRedisCluster } from "@keelson/test-servers";
import { testMemoryProvider, testStorage } from "@keelson/testing";
import { Cluster, Command, Redis } from "ioredis";
import { Redis as Redis5 } from "ioredis-5";
import { afterAll, beforeAll, describe, expect } from "vitest";
import { RedisMemory, RedisStorage } from "../src/index.js";
import { shardOf } from "../src/layout.js";
import { ALL, hasRedis, openStorage, test, useRedis } from "./servers.js";

const server = useRedis();
const interrupt = () => server.down().then(() => server.up);

describe("RedisStorage", () =>
  testStorage({
    test,
    interrupt,
    open: (name) => new RedisStorage({ url: server.url, keyPrefix: name, sweepIntervalMs: 20 }),
  }));

describe.each([
  [
    "6 with options of its own",
    Redis,
    { replyMapping: "resp3", stringNumbers: true, enableAutoPipelining: true },
  ],
  ["5", Redis5, {}],
])("RedisStorage on a prefixed client of ioredis %s", (_, Client, options) => {
  let client: Redis;
  afterAll(() => client?.disconnect());
  testStorage({
    test,
    open(name) {
      client ??= new Client(server.url, { ...options, keyPrefix: "app:", db: 1 });
      return new RedisStorage({ client, keyPrefix: name });
    },
  });
  test("every key has both prefixes", async () => {
    const keys = await client.keys("*");
    expect(keys.length).toBeGreaterThan(0);
    expect(keys.filter((key) => !/^app:kit_\w+\{\w\w\}:/.test(key))).toEqual([]);
  });
});

describe.skipIf(!hasRedis)("RedisStorage on a cluster", () => {
  let cluster: RedisCluster;
  let clients: Cluster[];
  let opened = 0;
  beforeAll(async () => {
    cluster = await startRedisCluster();
    const nodes = cluster.nodes.map(({ port }) => ({ host: "127.0.0.1", port }));
    const options = { keyPrefix: "app:", redisOptions: { password: cluster.password } };
    clients = [new Cluster(nodes, options), new Cluster(nodes, options)];
  });
  afterAll(() => {
    for (const client of clients ?? []) client.disconnect();
    return cluster?.stop();
  });

  testStorage({
    test,
    open: (name) =>
      new RedisStorage({ client: clients[opened++ % 2], keyPrefix: name, sweepIntervalMs: 200 }),
  });

  test("a shard that is half moved to another node is waited for, and loses nothing", async () => {
    const storage = openStorage({ client: clients[0], keyPrefix: "moved:" });
    await storage.put("k", 1);
    await storage.list("", ALL);
    const shard = `app:moved:{${shardOf("k")}}:`;
    const nodes = clients[0].nodes("master");
    const holds = await Promise.all(nodes.map(async (node) => (await node.keys(`${shard}*`)).length > 0));
    const [from, to] = [true, false].map((wanted) => nodes[holds.indexOf(wanted)]);
    const [fromId, toId] = await Promise.all([from, to].map((node) => node.cluster("MYID")));
    const slot = await from.cluster("KEYSLOT", shard);
    // A raw command, to which the client adds no prefix.
    const move = (keys) =>
      from.sendCommand(
        new Command("migrate", [
          "127.0.0.1",
          to.options.port,
          "",
          0,
          5000,
          "AUTH",
          cluster.password,
          "KEYS",
          ...keys,
        ]),
      );
    await to.cluster("SETSLOT", slot, "IMPORTING", fromId);
    await from.cluster("SETSLOT", slot, "MIGRATING", toId);
    await move([`${shard}format`, `${shard}record-index`]);
    const during = storage.list("", ALL).catch((error) => error.code);
    await expect.poll(() => to.info("errorstats"), { timeout: 10_000 }).toContain("TRYAGAIN");
    await move(await from.cluster("GETKEYSINSLOT", slot, 100_000));
    for (const node of [to, from]) await node.cluster("SETSLOT", slot, "NODE", toId);

    const after = await storage.list("", ALL);
    expect(after).toMatchObject([{ key: "k", value: 1 }]);
    expect(await during).toBeOneOf([after, "storage_unavailable"]);
  });

  test("keys spread over every node", async () => {
    const storage = openStorage({ client: clients[0], keyPrefix: "spread:" });
    await Promise.all(Array.from({ length: 900 }, (_, index) => storage.put(`sessions/${index}/`, 0)));
    const nodes = clients[0].nodes("master");
    expect(nodes).toHaveLength(3);
    for (const node of nodes) expect((await node.keys("app:spread:*:record:*")).length).toBeGreaterThan(225);
  });
});

describe.each([undefined, 6])("RedisMemory with maxMessages %s", (maxMessages) =>
  testMemoryProvider({
    test,
    keeps: maxMessages,
    open: (name) => new RedisMemory({ url: server.url, keyPrefix: name, maxMessages }),
  }),
);
