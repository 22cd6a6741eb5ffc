import { randomUUID } from "node:crypto";
import type { Storage } from "@keelson/contracts";
import { WORKERS } from "../../key-families.js";

/** Tells other processes, and this one's successor, that the runs which it started are still attended. */
export class WorkerPresence {
  readonly id = randomUUID();
  readonly #storage: Storage;
  readonly #ttlMs: number;
  #announcement: Promise<unknown> | undefined;
  #renewal: Promise<string> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(storage: Storage, ttlMs: number) {
    this.#storage = storage;
    this.#ttlMs = ttlMs;
  }

  /** Resolves once the presence is stored. It is then renewed, with a call to `onBeat`, for as long as `isBusy` says. */
  async announce(isBusy: () => boolean, onBeat: () => void): Promise<void> {
    this.#announcement ??= this.#renew().catch((error: unknown) => {
      this.#announcement = undefined;
      throw error;
    });
    this.#timer ??= setInterval(() => {
      if (!isBusy()) return this.stop();
      // A renewal that fails is made up for by the next one.
      this.#renew().catch(() => {});
      onBeat();
    }, this.#ttlMs / 4).unref();
    await this.#announcement;
  }

  async isAlive(workerId: string): Promise<boolean> {
    return (await this.#storage.get(WORKERS.key(workerId))) !== undefined;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#announcement = undefined;
  }

  /** Lets others take over at once whatever this process has left unfinished. If it fails, they do so a little later. */
  async retire(): Promise<void> {
    this.stop();
    if (!this.#renewal) return;
    await this.#renewal.catch(() => {});
    await this.#storage.delete(WORKERS.key(this.id)).catch(() => {});
  }

  #renew(): Promise<string> {
    this.#renewal = this.#storage.put(WORKERS.key(this.id), { v: 1 }, { ttlMs: this.#ttlMs });
    return this.#renewal;
  }
}
