import { setTimeout as sleep } from "node:timers/promises";
import type { Storage } from "@keelson/contracts";
import { ensure, refuses, same } from "./assertions.js";
import { ALL, entries, HOUR_MS, keySpaces } from "./storage-views.js";
import type { Checks } from "./suite.js";

// No check needs a short-lived item to be there still, so a slow machine cannot fail one.
const SHORT = { ttlMs: 30 };
const LONG = { ttlMs: HOUR_MS };
const PATIENCE_MS = 2000;
const CLOCK_SKEW_MS = 600_000;

/** Waits until all that was written with the short life has expired, without touching any of it. */
async function outliveShortItems(storage: Storage): Promise<void> {
  await storage.put("sentinel", 0, SHORT);
  const deadline = performance.now() + PATIENCE_MS;
  for (let isLastLook = false; ; isLastLook = performance.now() > deadline) {
    await sleep(SHORT.ttlMs + 10);
    if (!(await storage.get("sentinel"))) return;
    ensure(!isLastLook, `get still gives a record ${PATIENCE_MS} ms after a put with ttlMs ${SHORT.ttlMs}.`);
  }
}

function checkExpiry(
  item: { expiresAt?: number } | undefined,
  ttlMs: number | undefined,
  subject: string,
): void {
  ensure(item, `${subject} is missing.`);
  const left = item.expiresAt === undefined ? undefined : item.expiresAt - Date.now();
  const isRight =
    ttlMs === undefined || typeof item.expiresAt !== "number"
      ? item.expiresAt === ttlMs
      : Math.abs(Number(left) - ttlMs) < CLOCK_SKEW_MS;
  ensure(isRight, `${subject} has expiresAt ${item.expiresAt} (in ${left} ms) for a ttlMs of ${ttlMs}.`);
}

export const expiryChecks: Checks<Storage> = {
  "expiry: put, append and expire each replace it": async (storage) => {
    const log = async (key: string): Promise<{ expiresAt?: number } | undefined> =>
      (await storage.listLogs(key, ALL))[0];
    await storage.append("expired", [0]);
    // The second is more than a timer or a 32-bit column can hold.
    for (const ttlMs of [HOUR_MS, 10_000 * HOUR_MS, HOUR_MS, undefined]) {
      await storage.put("record", 0, { ttlMs });
      await storage.append("appended", [0], { ttlMs });
      await storage.expire("expired", { ttlMs });
      await storage.trim("appended", 99);
      await sleep(5);
      checkExpiry(await storage.get("record"), ttlMs, "The record that get gives");
      checkExpiry((await storage.list("record", ALL))[0], ttlMs, "The record that list gives");
      checkExpiry(await log("appended"), ttlMs, "The log after append and trim");
      checkExpiry(await log("expired"), ttlMs, "The log after expire");
    }
  },

  "expiry: an expired record is absent to every method": async (storage) => {
    // Each method gets a key of its own, as the first to touch a key may be what removes it.
    const versions: string[] = [];
    for (const key of ["stale", "create", "get", "delete", "list"])
      versions.push(await storage.put(key, 0, SHORT));
    await outliveShortItems(storage);
    await refuses(
      "conflict",
      () => storage.put("stale", 1, { ifVersion: versions[0] }),
      "put with an expired version",
    );
    const version = await storage.put("create", 1, { ifVersion: null });
    ensure(version !== versions[1], "A version was used again after its record expired.");
    same(await storage.get("get"), undefined, "get");
    same(await storage.delete("delete"), false, "delete");
    same(await storage.list("", ALL), [{ key: "create", value: 1, version }], "list");
  },

  "expiry: an expired log is absent to every method": async (storage) => {
    for (const key of ["read", "tail", "stale", "create", "append", "revive", "list"]) {
      await storage.append(key, ["old", "old"], SHORT);
    }
    await storage.append("by expire", ["old"]);
    await storage.expire("by expire", SHORT);
    await outliveShortItems(storage);
    same(await storage.read("read", ALL), [], "read");
    same(await storage.tail("tail", 5), [], "tail");
    await refuses(
      "conflict",
      () => storage.append("stale", [0], { ifLast: 2 }),
      "append at an expired position",
    );
    same(await storage.append("create", ["new"], { ifLast: 0 }), 1, "append with ifLast 0");
    same(await storage.append("append", ["new"]), 1, "append");
    same(await storage.read("append", ALL), entries(["new"]), "read of the new log");
    await storage.expire("revive", LONG);
    same(
      await storage.listLogs("", ALL),
      ["append", "create"].map((key) => ({ key, last: 1 })),
      "listLogs",
    );
  },

  "expiry: expired items do not shorten a page": async (storage) => {
    for (const [index, key] of [..."abcdefgh"].entries()) {
      await storage.put(key, 0, index % 3 === 1 ? LONG : SHORT);
      await storage.append(key, [0], index % 3 === 1 ? LONG : SHORT);
    }
    await outliveShortItems(storage);
    for (const space of keySpaces(storage))
      same(await space.keys("", { limit: 2 }), ["b", "e"], space.method);
  },

  "expiry: one that was replaced does not strike later": async (storage) => {
    await storage.put("k", "old", SHORT);
    await storage.put("k", "new");
    await storage.append("k", ["old"], SHORT);
    await storage.append("k", ["new"], LONG);
    await outliveShortItems(storage);
    for (const space of keySpaces(storage)) same(await space.read("k"), "new", "The value");
    const log = await storage.read("k", ALL);
    same(log[0]?.position, 1, "The first position of the log");
  },
};
