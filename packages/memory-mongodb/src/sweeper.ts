import { randomUUID } from "node:crypto";
import { due, EXPIRED } from "./expiry.js";
import {
  type Collections,
  type EntryDocument,
  everythingUnder,
  logPrefix,
  parseEntryId,
  UPLOAD_PATIENCE_MS,
  uploadPrefix,
} from "./layout.js";
import { removeLog, removeStrays } from "./log-removal.js";

const LOGS_A_STEP = 100;
const FIRST_SWEEP_MS = 5000;
const BY_EXPIRY = { expiresAt: 1 };

/** Reclaims what has expired, and what writers that died left behind. Any number may run at once. */
export class Sweeper {
  readonly #collections: Collections;
  readonly #intervalMs: number;
  // Generations are random, so processes that live briefly still cover all the entries between them.
  #inspectFrom: string = randomUUID();
  #timer: NodeJS.Timeout | undefined;
  #sweeping: Promise<void> | undefined;
  #isStopped = false;

  constructor(collections: Collections, intervalMs: number) {
    this.#collections = collections;
    this.#intervalMs = intervalMs;
  }

  start(): void {
    this.#schedule(Math.min(this.#intervalMs, FIRST_SWEEP_MS));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await this.#sweeping;
  }

  #schedule(delayMs: number): void {
    if (this.#isStopped) return;
    this.#timer = setTimeout(() => {
      // A failed sweep runs again later, and a lasting fault shows in the callers' own calls.
      this.#sweeping = this.#sweep()
        .catch(() => {})
        .then(() => this.#schedule(this.#intervalMs));
    }, delayMs).unref();
  }

  async #sweep(): Promise<void> {
    while (!this.#isStopped && (await this.#collections.records.deleteBatch(due(), BY_EXPIRY)));
    while (!this.#isStopped && (await this.#removeExpiredLogs()));
    for (let step = 0; step < LOGS_A_STEP && !this.#isStopped; step++) {
      const [entry] = await this.#collections.entries.find({ _id: { $gte: this.#inspectFrom } }, 1, {
        value: 0,
      });
      this.#inspectFrom = entry ? await this.#inspect(entry) : "";
      if (!entry) return;
    }
  }

  /** Resolves to whether more may be left. */
  async #removeExpiredLogs(): Promise<boolean> {
    const heads = await this.#collections.logs.find(due(), LOGS_A_STEP, { _id: 1 }, BY_EXPIRY);
    for (const { _id } of heads)
      if (!this.#isStopped) await removeLog(this.#collections, { _id, ...EXPIRED });
    return heads.length === LOGS_A_STEP;
  }

  /** Checks the upload or the log that `entry` belongs to against its head, and resolves to the id after it. */
  async #inspect(entry: EntryDocument): Promise<string> {
    const { logs, entries } = this.#collections;
    const { generation, uploadId, number } = parseEntryId(entry._id);
    const stored = { _id: entry.log, generation };
    const head = await logs.findOne(stored);
    if (!head || uploadId === undefined) {
      if (!head || number < head.first) await removeStrays(this.#collections, stored, head);
      return everythingUnder(logPrefix(stored)).to;
    }
    const upload = everythingUnder(uploadPrefix(stored, uploadId));
    if (head.upload?.id === uploadId) {
      await removeStrays(this.#collections, stored, head);
    } else if (Date.now() - Number(entry.uploadedAt) > UPLOAD_PATIENCE_MS) {
      // The age only spares a writer wasted work. The fence is what makes this safe.
      const fenced = await logs.updateAndGet(stored, { fence: { $add: ["$fence", 1] } });
      if (fenced?.upload?.id !== uploadId) await entries.deleteRange(upload);
    }
    return upload.to;
  }
}
