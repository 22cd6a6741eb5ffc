import type { Storage } from "@keelson/contracts";
import { ensure, refuses, same } from "./assertions.js";
import { range } from "./samples.js";
import { ALL, HOUR_MS } from "./storage-views.js";
import type { Checks } from "./suite.js";

export const recordChecks: Checks<Storage> = {
  "records: get and list give what put wrote": async (storage) => {
    same(await storage.get("k"), undefined, "get of a missing key");
    same(await storage.list("", ALL), [], "list on new data");
    for (const value of [{ a: 1, b: 2 }, { a: 3 }]) {
      const version = await storage.put("k", value);
      ensure(typeof version === "string", "put must resolve to the version, as a string.");
      same(await storage.get("k"), { key: "k", value, version }, "get");
      same(await storage.list("", ALL), [{ key: "k", value, version }], "list");
    }
  },

  "records: a version is never used again": async (storage, { connect }) => {
    const versions: string[] = [];
    for (const writer of [storage, await connect()]) {
      for (const round of range(6)) {
        versions.push(await writer.put("k", "the same value"));
        if (round % 2) await writer.delete("k");
      }
    }
    same(versions, [...new Set(versions)], "The versions of repeated puts and deletes");
  },

  "records: put obeys ifVersion, and a conflict changes nothing": async (storage) => {
    const first = await storage.put("k", 1, { ifVersion: null });
    const version = await storage.put("k", 2, { ifVersion: first });
    for (const ifVersion of [null, first, "", "not a version"]) {
      const put = (): Promise<string> => storage.put("k", 3, { ifVersion, ttlMs: HOUR_MS });
      await refuses("conflict", put, `put with ifVersion ${JSON.stringify(ifVersion)}`);
    }
    same(await storage.get("k"), { key: "k", value: 2, version }, "The record after conflicts");
    await storage.delete("k");
    await refuses(
      "conflict",
      () => storage.put("k", 4, { ifVersion: version }),
      "put with a deleted version",
    );
    same(await storage.get("k"), undefined, "The deleted record after a conflict");
    await storage.put("k", 5, { ifVersion: null });
  },

  "records: delete obeys ifVersion, and says whether it deleted": async (storage) => {
    same(await storage.delete("k"), false, "delete of a missing key");
    const stale = await storage.put("k", 1);
    const version = await storage.put("k", 2);
    for (const ifVersion of [stale, "", "not a version"]) {
      same(await storage.delete("k", { ifVersion }), false, "delete with another version");
    }
    same(await storage.delete("k", { ifVersion: version }), true, "delete with the current version");
    same(await storage.delete("k", { ifVersion: version }), false, "A second delete");
    await storage.put("k", 3);
    same(await storage.delete("k"), true, "delete with no condition");
    same([await storage.get("k"), await storage.list("", ALL)], [undefined, []], "get and list after delete");
  },
};
