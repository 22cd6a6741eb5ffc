import { isDeepStrictEqual } from "node:util";
import { type Expiry, encodeValue, isKeelsonError, type Storage } from "@keelson/contracts";
import type { DataLine, EntryLine, RecordLine } from "./data-lines.js";

const BATCH_ENTRIES = 200;
const BATCH_LENGTH = 2_000_000;

/**
 * Writes records and logs into a storage. It overwrites nothing: what is already there and the same is
 * passed over, so a copy can be repeated or resumed, and what differs is left and listed in `conflicts`.
 * @internal
 */
export class Restore {
  readonly conflicts = new Set<string>();
  readonly #storage: Storage;
  readonly #batchEntries: number;
  #batch: EntryLine[] = [];
  #batchLength = 0;
  #currentLog: string | undefined;

  constructor(storage: Storage, batchEntries = BATCH_ENTRIES) {
    this.#batchEntries = batchEntries;
    this.#storage = storage;
  }

  async add(line: DataLine, length: number): Promise<void> {
    if (line.type === "record") return this.#putRecord(line);
    const isFull = this.#batch.length >= this.#batchEntries || this.#batchLength >= BATCH_LENGTH;
    if (isFull || line.key !== this.#batch[0]?.key) await this.flush();
    this.#batch.push(line);
    this.#batchLength += length;
  }

  async flush(): Promise<void> {
    const batch = this.#batch;
    this.#batch = [];
    this.#batchLength = 0;
    const [first] = batch;
    const expiry = first && expiryOf(first);
    if (!first || !expiry || this.conflicts.has(first.key)) return;

    const wasTrimmed = first.key !== this.#currentLog && first.position > 1;
    this.#currentLog = first.key;
    if (wasTrimmed) await this.#pad(first, expiry);
    if (!(await this.#append(first, batch, expiry))) this.conflicts.add(first.key);
    else if (wasTrimmed) await this.#dropPadding(first);
  }

  async #putRecord(line: RecordLine): Promise<void> {
    const { key, value } = line;
    const expiry = expiryOf(line);
    if (!expiry || (await succeeds(this.#storage.put(key, value, { ...expiry, ifVersion: null })))) return;
    if (!isDeepStrictEqual((await this.#storage.get(key))?.value, JSON.parse(encodeValue(value))))
      this.conflicts.add(key);
  }

  async #append({ key, position }: EntryLine, batch: EntryLine[], expiry: Expiry): Promise<boolean> {
    const values = batch.map(({ value }) => value);
    const appendAfter = (last: number): Promise<boolean> =>
      succeeds(this.#storage.append(key, values.slice(last + 1 - position), { ...expiry, ifLast: last }));
    if (await appendAfter(position - 1)) return true;

    const present = await this.#storage.read(key, { after: position - 1, limit: values.length });
    const last = present.at(-1)?.position;
    const end = position + values.length - 1;
    const agree = present.every(
      (entry) => entry.position > end || isDeepStrictEqual(entry.value, values[entry.position - position]),
    );
    return last !== undefined && agree && (last >= end || appendAfter(last));
  }

  /** Positions must be kept, so nulls stand in for the entries that were trimmed. */
  async #pad({ key, position }: EntryLine, expiry: Expiry): Promise<void> {
    const [newest] = await this.#storage.tail(key, 1);
    if (newest && newest.value !== null) return;
    for (let last = newest?.position ?? 0; last < position - 1; ) {
      const nulls = new Array<null>(Math.min(position - 1 - last, BATCH_ENTRIES)).fill(null);
      last = await this.#storage.append(key, nulls, { ...expiry, ifLast: last });
      await this.#storage.trim(key, last);
    }
  }

  async #dropPadding({ key, position }: EntryLine): Promise<void> {
    const [oldest] = await this.#storage.read(key, { limit: 1 });
    if (oldest?.value === null) await this.#storage.trim(key, position);
  }
}

/** @internal */
export function hasExpired(line: DataLine): boolean {
  return expiryOf(line) === undefined;
}

/** Nothing, for what has expired since it was read. */
function expiryOf({ expiresAt }: DataLine): Expiry | undefined {
  if (expiresAt === undefined) return {};
  const ttlMs = expiresAt - Date.now();
  return ttlMs > 0 ? { ttlMs } : undefined;
}

async function succeeds(write: Promise<unknown>): Promise<boolean> {
  try {
    await write;
    return true;
  } catch (error) {
    if (isKeelsonError(error, "conflict")) return false;
    throw error;
  }
}
