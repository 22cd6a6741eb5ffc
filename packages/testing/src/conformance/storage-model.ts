import type { LogEntry, Storage } from "@keelson/contracts";
import type { Arbitrary } from "fast-check";
import { ensure, orConflict, same } from "./assertions.js";
import { checkRandomSteps, type FastCheck } from "./property.js";
import { ALL, entries, HOUR_MS } from "./storage-views.js";
import type { Checks } from "./suite.js";

const KEYS = ["a", "a%", "ab", "b\0"];
const METHODS = ["put", "delete", "append", "trim", "expire", "drop"] as const;

interface Step {
  method: (typeof METHODS)[number];
  key: string;
  values: unknown[];
  condition: "none" | "current" | "stale" | "absent";
  ttlMs: number | undefined;
  /** What `trim` takes, and the cursor of the reads that follow the step. */
  position: number;
  limit: number;
  onOtherConnection: boolean;
}

/** What the contract says that one key holds. */
interface KeyModel {
  record?: { value: unknown; version: string; expires: boolean };
  versions: string[];
  log: LogEntry[];
  logExpires: boolean;
}

function anyStep(fc: FastCheck): Arbitrary<Step> {
  return fc.record({
    method: fc.constantFrom(...METHODS, "put", "append", "append"),
    key: fc.constantFrom(...KEYS),
    values: fc.array(fc.jsonValue({ maxDepth: 1, stringUnit: "binary" }), { minLength: 1, maxLength: 3 }),
    condition: fc.constantFrom("none", "current", "stale", "absent"),
    ttlMs: fc.constantFrom(undefined, HOUR_MS),
    position: fc.nat(8),
    limit: fc.integer({ min: 1, max: 5 }),
    onOtherConnection: fc.boolean(),
  });
}

async function applyToRecord(storage: Storage, key: string, model: KeyModel, step: Step): Promise<void> {
  const current = model.record?.version ?? null;
  const stale = model.versions.findLast((version) => version !== current);
  const ifVersion = { none: undefined, current, stale, absent: null }[step.condition];
  if (step.method === "delete") {
    const deletes = current !== null && (ifVersion ?? current) === current;
    same(await storage.delete(key, { ifVersion: ifVersion ?? undefined }), deletes, "delete");
    if (deletes) model.record = undefined;
    return;
  }
  const [value] = step.values;
  const version = await orConflict(storage.put(key, value, { ifVersion, ttlMs: step.ttlMs }));
  same(version === "conflict", ifVersion !== undefined && ifVersion !== current, "Whether put conflicts");
  if (version === "conflict") return;
  ensure(!model.versions.includes(version), `The version ${version} was used again.`);
  model.versions.push(version);
  model.record = { value, version, expires: step.ttlMs !== undefined };
}

async function applyToLog(storage: Storage, key: string, model: KeyModel, step: Step): Promise<void> {
  const { method, values, ttlMs, position } = step;
  const last = model.log.at(-1)?.position ?? 0;
  if (method === "append") {
    const ifLast = { none: undefined, current: last, stale: position, absent: 0 }[step.condition];
    const expected = (ifLast ?? last) === last ? last + values.length : "conflict";
    same(await orConflict(storage.append(key, values, { ifLast, ttlMs })), expected, "append");
    if (expected === "conflict") return;
    model.log.push(...entries(values, last + 1));
    model.logExpires = ttlMs !== undefined;
  } else if (method === "expire") {
    await storage.expire(key, { ttlMs });
    model.logExpires = ttlMs !== undefined;
  } else if (method === "trim") {
    await storage.trim(key, position);
    model.log = model.log.filter((entry) => entry.position >= Math.min(position, last));
  } else {
    await storage.drop(key);
    model.log = [];
  }
}

async function compareListings(
  storage: Storage,
  scope: string,
  models: Map<string, KeyModel>,
): Promise<void> {
  const marked = <Item extends { expiresAt?: number }>({ expiresAt, ...item }: Item): unknown => ({
    ...item,
    expires: expiresAt !== undefined,
  });
  const records = [...models].flatMap(([key, { record }]) => (record ? [{ key, ...record }] : []));
  same((await storage.list(scope, ALL)).map(marked), records, "list");
  const logs = [...models].flatMap(([key, { log, logExpires }]) =>
    log.slice(-1).map(({ position }) => ({ key, last: position, expires: logExpires })),
  );
  same((await storage.listLogs(scope, ALL)).map(marked), logs, "listLogs");
}

export const modelChecks: Checks<Storage> = {
  "model: random calls on two connections agree with the contract": async (first, { connect, seed }) => {
    const second = await connect();
    await checkRandomSteps(seed, anyStep, async (steps, scope) => {
      const models = new Map(
        KEYS.map((key): [string, KeyModel] => [scope + key, { versions: [], log: [], logExpires: false }]),
      );
      for (const step of steps) {
        const [writer, reader] = step.onOtherConnection ? [second, first] : [first, second];
        const { position: after, limit } = step;
        const key = scope + step.key;
        const model = models.get(key) as KeyModel;
        if (step.method === "put" || step.method === "delete") {
          await applyToRecord(writer, key, model, step);
          same((await reader.get(key))?.value, model.record?.value, "get");
        } else {
          await applyToLog(writer, key, model, step);
          const page = model.log.filter(({ position }) => position > after).slice(0, limit);
          same(await reader.read(key, { after, limit }), page, "read");
          same(await reader.tail(key, limit), model.log.slice(-limit), "tail");
        }
      }
      await compareListings(first, scope, models);
    });
  },
};
