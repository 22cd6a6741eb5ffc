import { isDeepStrictEqual } from "node:util";
import {
  encodeValue,
  type GraphStore,
  KeelsonError,
  type KeyFamily,
  keyFamilies,
  type LogInfo,
  ownerSegment,
  type Storage,
  type StoredRecord,
  splitStorageKey,
  storageKey,
  type UserRef,
  type VectorStore,
} from "@keelson/contracts";
import { MEMORY_CHANGES } from "../key-families.js";
import { ItemRecords } from "../long-term/items/item-records.js";
import { edgeOf } from "../long-term/items/item-writer.js";
import { isCurrent } from "../long-term/items/memory-item.js";
import { ChangeFeed } from "../long-term/user-index/change-feed.js";
import { linesOfLog } from "./data-lines.js";
import { eraseDerived } from "./erase.js";
import { findKeys, hasOwner } from "./find-keys.js";
import { Restore } from "./restore.js";

/** @internal */
export interface MoveOptions {
  storage: Storage;
  from: UserRef;
  to: UserRef;
  vectorStores: readonly VectorStore[];
  graphStores: readonly GraphStore[];
  /** Throws if something that holds no lease is still writing for `from`. */
  checkIdle(): Promise<void>;
}

/** One key's move. With no `target` it is only removed. A record whose owner is in its value keeps its key. */
interface Step {
  source: StoredRecord | LogInfo;
  target?: string;
  value?: unknown;
}

const CONFLICTS_SHOWN = 10;

/**
 * Checks everything, then copies everything, and only then removes the originals. A copy passes over what is already
 * there and the same, so a move that was cut short at any point can be made again. Resolves to how many keys moved.
 * @internal
 */
export async function moveUserData(options: MoveOptions): Promise<number> {
  const { storage, from } = options;
  await checkIdle(options);
  const steps = await plan(options);
  const conflicts: string[] = [];
  for (const step of steps)
    if (step.target && (await differs(storage, step, step.target))) conflicts.push(step.target);
  refuseConflicts(conflicts);

  // Runs are declared first. They arrive last and leave first, so that none goes on without its session.
  await copy(storage, steps.toReversed());
  await checkIdle(options);
  await refreshDerived(options);
  for (const step of steps) await removeSource(storage, step);

  await checkIdle(options);
  // With its feed gone, every process drops what it has cached of the old owner.
  await new ChangeFeed(storage, from).drop();
  const left = await plan(options);
  // A reader may have built an index again while the keys were going.
  for (const step of left) if (!step.target) await removeSource(storage, step);
  if (left.some(({ target }) => target)) {
    throw new KeelsonError(
      "conflict",
      `Something wrote for "${from.userId}" during the move. Nothing is lost: stop it, and move the user again.`,
    );
  }
  return steps.filter(({ target }) => target).length;
}

async function checkIdle({ storage, from, checkIdle: checkRest }: MoveOptions): Promise<void> {
  await checkRest();
  for (const family of keyFamilies().filter((one) => one.kind === "lease" && hasOwner(one))) {
    for await (const { key } of findKeys(family, { storage, owner: from })) {
      const message = `Work for "${from.userId}" is in progress (${key}). Move the user once it has ended.`;
      throw new KeelsonError("conflict", message);
    }
  }
}

async function plan({ storage, from, to }: MoveOptions): Promise<Step[]> {
  const steps: Step[] = [];
  for (const family of keyFamilies().filter((one) => one.kind !== "lease" && hasOwner(one))) {
    // A turn that is open when its feed goes is not stored, so that goes last of all.
    if (family.name === MEMORY_CHANGES.name) continue;
    for await (const source of findKeys(family, { storage, owner: from })) {
      const value = "value" in source && (family.onMove ? family.onMove(source.value, to) : source.value);
      const isLeftOut = family.derived || family.exported === false || value === undefined;
      steps.push(isLeftOut ? { source } : { source, target: keyFor(family, source.key, to), value });
    }
  }
  return steps;
}

function keyFor({ pattern }: KeyFamily, key: string, owner: UserRef): string {
  const place = pattern.split("/").indexOf("<owner>");
  if (place < 0) return key;
  const prefix = splitStorageKey(key).slice(0, place + 1);
  return storageKey(...prefix.with(place, ownerSegment(owner))) + key.slice(storageKey(...prefix).length);
}

/** A log that has the same start as its source and is shorter or longer is an earlier copy, and does not differ. */
async function differs(storage: Storage, { source, value }: Step, target: string): Promise<boolean> {
  if (target === source.key) return false;
  if ("value" in source) {
    const present = await storage.get(target);
    return present !== undefined && !isDeepStrictEqual(present.value, JSON.parse(encodeValue(value)));
  }
  if ((await storage.tail(target, 1)).length === 0) return false;
  for await (const { position, value: entry } of linesOfLog(storage, source)) {
    const [present] = await storage.read(target, { after: position - 1, limit: 1 });
    if (!present) return false;
    if (present.position !== position || !isDeepStrictEqual(present.value, entry)) return true;
  }
  return false;
}

async function copy(storage: Storage, steps: readonly Step[]): Promise<void> {
  // A log in one write where it fits, since half of a run's would pass for a run whose process has died.
  const restore = new Restore(storage, Infinity);
  for (const { source, target: key, value } of steps) {
    if (!key || key === source.key) continue;
    if ("value" in source) await restore.add({ type: "record", key, value, expiresAt: source.expiresAt }, 0);
    else {
      for await (const line of linesOfLog(storage, source))
        await restore.add({ ...line, key }, encodeValue(line.value).length);
      await restore.flush();
    }
  }
  refuseConflicts([...restore.conflicts]);
}

/** What changed since it was copied stays, for the next move. */
async function removeSource(storage: Storage, { source, target, value }: Step): Promise<void> {
  if (!("value" in source)) {
    const [newest] = await storage.tail(source.key, 1);
    if (newest?.position === source.last) await storage.drop(source.key);
    return;
  }
  const { key, version: ifVersion, expiresAt } = source;
  if (target === key) {
    await storage.put(key, value, { ifVersion, ttlMs: expiresAt && Math.max(expiresAt - Date.now(), 1) });
  } else if (!(await storage.delete(key, { ifVersion })) && target && (await storage.get(key))) {
    // The copy is out of date, and would stand in the next move's way.
    const copied = await storage.get(target);
    if (isDeepStrictEqual(copied?.value, value)) await storage.delete(target, { ifVersion: copied?.version });
  }
}

async function refreshDerived({ storage, from, to, vectorStores, graphStores }: MoveOptions): Promise<void> {
  await eraseDerived(storage, to);
  await new ChangeFeed(storage, to).invalidate();
  for (const graph of graphStores) {
    for await (const item of new ItemRecords(storage, to).all()) {
      if (item.kind === "relation" && isCurrent(item)) await graph.add(ownerSegment(to), edgeOf(item));
    }
  }
  // The next search embeds the new owner's texts.
  for (const store of [...graphStores, ...vectorStores]) await store.delete(ownerSegment(from));
}

function refuseConflicts(keys: readonly string[]): void {
  if (keys.length === 0) return;
  const shown = keys.slice(0, CONFLICTS_SHOWN).map((key) => `\n  ${JSON.stringify(key)}`);
  throw new KeelsonError(
    "conflict",
    `The user already has different data in the organisation under ${keys.length} of the keys, so nothing was ` +
      `removed. Delete those sessions or memories on one side, and move the user again.${shown.join("")}`,
  );
}
