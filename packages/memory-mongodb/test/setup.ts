import { expect, onTestFinished, vi } from "vitest";
import { MongoDBStorage } from "../src/index.js";
import { startMockMongo } from "./mock-server.js";

export const ALL = { limit: Infinity };
export const HOUR_MS = 3_600_000;

/** A mock for one test. */
export async function serve(hello) {
  const mock = await startMockMongo(hello);
  const opened = [];
  onTestFinished(async () => {
    vi.useRealTimers();
    mock.intercept = undefined;
    await Promise.all(opened.map((storage) => storage.close()));
    await mock.stop();
    expect(mock.problems).toEqual([]);
  });
  return Object.assign(mock, {
    open(app = "test", options = {}) {
      opened.push(new MongoDBStorage({ uri: mock.uriFor(app), ...options }));
      return opened.at(-1);
    },
    stored: (name) => [...mock.database.collection(`db.keelson_${name}`).documents.values()],
    /** Holds back the next command of `app` that passes `test`. Resolves, once it has come, to what lets it go. */
    hold: (app, test) =>
      new Promise((arrived) => {
        mock.intercept = (sent) => {
          if (sent.app !== app || !test(sent.command)) return undefined;
          mock.intercept = undefined;
          return new Promise((release) => arrived(release));
        };
      }),
  });
}

/** Moves this process's clock, and leaves the mock's where it was. */
export function skewClient(mock, ms) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + ms, shouldAdvanceTime: true });
  mock.database.clockOffsetMs -= ms;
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
