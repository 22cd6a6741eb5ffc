import type { Storage } from "@keelson/contracts";
import { refuses, same } from "./assertions.js";
import { argumentChecks } from "./storage-arguments.js";
import { expiryChecks } from "./storage-expiry.js";
import { keyChecks } from "./storage-keys.js";
import { logChecks } from "./storage-logs.js";
import { modelChecks } from "./storage-model.js";
import { raceChecks } from "./storage-races.js";
import { recordChecks } from "./storage-records.js";
import { valueChecks } from "./storage-values.js";
import { keySpaces } from "./storage-views.js";
import { type Checks, type ConformanceOptions, type ConformanceSuite, defineSuite } from "./suite.js";

export interface StorageConformanceOptions extends ConformanceOptions<Storage> {
  /**
   * Makes writes to the data under `name` fail, for example by stopping the server, and resolves to the
   * function that brings it back. With it, the kit checks how the backend behaves in an outage.
   */
  interrupt?(name: string): Promise<() => unknown>;
}

const outageChecks: Checks<Storage, StorageConformanceOptions> = {
  "outage: writes throw storage_unavailable, and work again afterwards": async (
    storage,
    { name, options },
  ) => {
    const spaces = keySpaces(storage);
    for (const space of spaces) await space.write("before", 1);
    const restore = await options.interrupt?.(name);
    try {
      for (const space of spaces) {
        await refuses("storage_unavailable", () => space.write("during", 2), "A write during an outage");
      }
    } finally {
      await restore?.();
    }
    for (const space of spaces) {
      await space.write("after", 3);
      same([await space.read("before"), await space.read("after")], [1, 3], "The values after an outage");
    }
  },
};

/**
 * Checks a Storage against its contract.
 *
 * @example
 * testStorage({ test, open: (name) => new SqliteStorage(join(folder, `${name}.db`)) });
 */
export const testStorage: ConformanceSuite<StorageConformanceOptions> = defineSuite<
  Storage,
  StorageConformanceOptions
>("Storage", ({ interrupt }) => ({
  ...recordChecks,
  ...logChecks,
  ...keyChecks,
  ...valueChecks,
  ...argumentChecks,
  ...expiryChecks,
  ...raceChecks,
  ...modelChecks,
  ...(interrupt && outageChecks),
}));
