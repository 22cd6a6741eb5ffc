import type { Storage } from "@keelson/contracts";
import { refuses, same } from "./assertions.js";
import { ALL, entries, keySpaces } from "./storage-views.js";
import type { Checks } from "./suite.js";

export const argumentChecks: Checks<Storage> = {
  "arguments: an empty key and a number that is not whole are refused, and nothing changes": async (
    storage,
  ) => {
    const version = await storage.put("k", "kept");
    await storage.append("k", ["a", "b"]);
    for (const space of keySpaces(storage)) {
      await refuses("invalid_input", () => space.write("", 0), "A write with an empty key");
    }
    for (const bad of [-1, 1.5, Number.NaN]) {
      const calls: Record<string, () => Promise<unknown>> = {
        "list with limit": () => storage.list("", { limit: bad }),
        "listLogs with limit": () => storage.listLogs("", { limit: bad }),
        "read with limit": () => storage.read("k", { limit: bad }),
        "read after": () => storage.read("k", { after: bad, limit: 1 }),
        "tail of": () => storage.tail("k", bad),
        "append with ifLast": () => storage.append("k", [0], { ifLast: bad }),
        // A subtraction can make these negative, and then they still have a meaning.
        ...(bad !== -1 && {
          "trim before": () => storage.trim("k", bad),
          "put with ttlMs": () => storage.put("k", 0, { ttlMs: bad }),
          "append with ttlMs": () => storage.append("k", [0], { ttlMs: bad }),
          "expire with ttlMs": () => storage.expire("k", { ttlMs: bad }),
        }),
      };
      for (const [name, call] of Object.entries(calls))
        await refuses("invalid_input", call, `${name} ${bad}`);
    }
    same(await storage.list("", ALL), [{ key: "k", value: "kept", version }], "list after refused calls");
    same(await storage.read("k", ALL), entries(["a", "b"]), "read after refused calls");
  },

  "arguments: the largest and the smallest numbers keep their meaning": async (storage) => {
    const ages = { forever: Number.MAX_SAFE_INTEGER, now: 0, past: -1 };
    for (const [key, ttlMs] of Object.entries(ages)) {
      await storage.put(key, 0, { ttlMs });
      same(await storage.append(key, ["a", "b"], { ttlMs }), 2, `append with ttlMs ${ttlMs}`);
    }
    for (const space of keySpaces(storage)) {
      same(await space.keys("", { limit: Infinity }), ["forever"], `${space.method} with no limit`);
    }
    await storage.trim("forever", -1);
    same(await storage.read("forever", { limit: Infinity }), entries(["a", "b"]), "read with no limit");
    same(await storage.read("forever", { after: Infinity, limit: Infinity }), [], "read after Infinity");
    await storage.trim("forever", Infinity);
    same(await storage.tail("forever", Infinity), entries(["b"], 2), "tail after trim before Infinity");
  },
};
