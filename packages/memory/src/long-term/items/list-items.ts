import { KeelsonError } from "@keelson/contracts";
import { isCurrent, MEMORY_KINDS, type MemoryItem, type MemoryKind } from "./memory-item.js";

export interface ListOptions {
  kind?: MemoryKind;
  /** Includes the memories that are no longer true. */
  superseded?: boolean;
  /** 100 by default. */
  limit?: number;
  cursor?: string;
}

export interface MemoryPage {
  memories: MemoryItem[];
  /** Present when more follow. */
  nextCursor?: string;
}

type Cursor = Pick<MemoryItem, "createdAt" | "id">;

/** One page, newest first. */
export function listItems(
  items: readonly MemoryItem[],
  { kind, superseded, limit = 100, cursor }: ListOptions,
): MemoryPage {
  if (kind !== undefined && !MEMORY_KINDS.includes(kind)) {
    throw new KeelsonError("invalid_input", `kind must be one of ${MEMORY_KINDS.join(", ")}.`);
  }
  const after = cursor === undefined ? undefined : parseCursor(cursor);
  const rest = items
    .filter((item) => item.kind === (kind ?? item.kind) && (superseded || isCurrent(item)))
    .filter((item) => !after || newestFirst(after, item) < 0)
    .sort(newestFirst);
  const memories = structuredClone(rest.slice(0, checkLimit("limit", limit)));
  const last = memories.at(-1);
  return last && rest.length > limit
    ? { memories, nextCursor: `${last.createdAt}-${last.id}` }
    : { memories };
}

export function checkLimit(name: string, value: number): number {
  if (value >= 1 && Math.floor(value) === value) return value;
  throw new KeelsonError("invalid_input", `${name} must be a whole number above 0.`);
}

function newestFirst(a: Cursor, b: Cursor): number {
  return b.createdAt - a.createdAt || (a.id < b.id ? -1 : Number(a.id > b.id));
}

function parseCursor(cursor: string): Cursor {
  const [, time, id] = /^(\d{1,15})-([\w-]{1,64})$/.exec(cursor) ?? [];
  if (!id) throw new KeelsonError("invalid_input", "cursor must be the nextCursor of an earlier page.");
  return { createdAt: Number(time), id };
}
