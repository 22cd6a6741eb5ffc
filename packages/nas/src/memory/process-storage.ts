import {
  type AppendOptions,
  encodeValue,
  isKeelsonError,
  KeelsonError,
  type LogEntry,
  ownerSegment,
  type PutOptions,
  type SessionRef,
  storageKey,
  storedKey,
} from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";

/** Holds the histories that were given no storage. When it is full, it forgets those used longest ago. */
export class ProcessStorage extends InMemoryStorage {
  /** Each log's last position, least recently used first. */
  readonly #logs = new Map<string, number>();
  readonly #maxLogs: number;
  readonly #maxWriteBytes: number;

  constructor(maxLogs = 10_000, maxBytes = 256 * 1024 * 1024) {
    super({ maxBytes });
    this.#maxLogs = maxLogs;
    this.#maxWriteBytes = maxBytes / 8;
  }

  override async append(key: string, values: readonly unknown[], options?: AppendOptions): Promise<number> {
    // Checked first, so that one huge write cannot push everyone else out.
    if (Buffer.byteLength(encodeValue(values)) > this.#maxWriteBytes) {
      const message = `One save may hold ${this.#maxWriteBytes} bytes in the process. Give the memory a \`storage\`.`;
      throw new KeelsonError("limit_exceeded", message);
    }
    const last = await this.#withRoom(key, () => super.append(key, values, options));
    this.#touch(key, last);
    if (this.#logs.size > this.#maxLogs) await this.#forgetOldest(1);
    return last;
  }

  override put(key: string, value: unknown, options?: PutOptions): Promise<string> {
    return this.#withRoom(key, () => super.put(key, value, options));
  }

  override tail(key: string, count: number): Promise<LogEntry[]> {
    const last = this.#logs.get(key);
    if (last !== undefined) this.#touch(key, last);
    return super.tail(key, count);
  }

  /** Frees all but a session's newest `count` writes. */
  async keepNewest(session: SessionRef, count: number): Promise<void> {
    const key = storageKey("sessions", ownerSegment(session), session.sessionId);
    await this.trim(key, (this.#logs.get(key) ?? 0) - count + 1);
  }

  async #withRoom<Result>(key: string, write: () => Promise<Result>): Promise<Result> {
    // A key that is too long has the same error code as a full store, and no room would help it.
    storedKey(key);
    for (;;) {
      try {
        return await write();
      } catch (error) {
        // The newest log is never dropped for room: it is the one being written, and its writer must hear of this.
        if (!isKeelsonError(error, "limit_exceeded") || this.#logs.size <= 1) throw error;
        await this.#forgetOldest(Math.ceil(this.#logs.size / 10));
      }
    }
  }

  async #forgetOldest(count: number): Promise<void> {
    const dropped: Promise<void>[] = [];
    for (const key of this.#logs.keys()) {
      if (dropped.length === count) break;
      this.#logs.delete(key);
      dropped.push(this.drop(key));
    }
    await Promise.all(dropped);
  }

  #touch(key: string, last: number): void {
    this.#logs.delete(key);
    this.#logs.set(key, last);
  }
}

export const processStorage: ProcessStorage = new ProcessStorage();
