import { randomUUID } from "node:crypto";
import { canRun, startMongoDB } from "@keelson/test-servers";
import { MongoClient } from "mongodb";
import { afterAll, test as anyTest, beforeAll, expect, onTestFinished, vi } from "vitest";
import { MongoDBStorage } from "../src/index.js";
import { startMongoProxy } from "./proxy.js";

export const ALL = { limit: Infinity };
export const HOUR_MS = 3_600_000;
export const hasMongoDB = canRun("mongodb");
export const test = anyTest.skipIf(!hasMongoDB);

/** One for each file that imports this. */
export const server = {};
beforeAll(async () => {
  if (!hasMongoDB) return;
  Object.assign(server, await startMongoDB({ settings: { enableTestCommands: 1 } }));
  server.client = new MongoClient(server.url);
});
afterAll(async () => {
  await server.client?.close();
  await server.stop?.();
});

/** A database for one test, behind a proxy. */
export async function serve(hello) {
  const database = server.client.db(randomUUID());
  const mongo = await startMongoProxy(server.port, database, hello);
  const opened = [];
  onTestFinished(async () => {
    vi.useRealTimers();
    mongo.intercept = undefined;
    await Promise.all(opened.map((storage) => storage.close()));
    await mongo.stop();
    await database.dropDatabase();
  });
  const collection = (name) => database.collection(`keelson_${name}`);
  return Object.assign(mongo, {
    open(app = "test", options = {}) {
      opened.push(new MongoDBStorage({ uri: mongo.uriFor(app), ...options }));
      return opened.at(-1);
    },
    database,
    collection,
    stored: (name) => collection(name).find().sort("_id").toArray(),
    count: (name) => collection(name).countDocuments(),
    /** Holds back the next command of `app` that passes `test`. Resolves, once it has come, to what lets it go. */
    hold: (app, test) =>
      new Promise((arrived) => {
        mongo.intercept = (sent) => {
          if (sent.app !== app || !test(sent.command)) return undefined;
          mongo.intercept = undefined;
          return new Promise((release) => arrived(release));
        };
      }),
  });
}

/** Moves this process's clock, and leaves the server's where it is. */
export function skewClient(ms) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + ms, shouldAdvanceTime: true });
}

/** Three of these are too large for a log's head. */
export const large = (name) => name.padEnd(100_000, ".");
export const valuesOf = async (storage, key = "k") =>
  (await storage.read(key, ALL)).map(({ value }) => value.replace(/\.+$/, ""));
export const failure = (call) =>
  call.then(
    () => expect.unreachable("The call succeeded."),
    (error) => error,
  );
export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });
