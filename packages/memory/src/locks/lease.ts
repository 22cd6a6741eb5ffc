import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { abortError, isKeelsonError, type Storage } from "@keelson/contracts";

const FIRST_POLL_MS = 5;
const LONGEST_POLL_MS = 200;

/** A lock that outlives its holder's death by at most `ttlMs`, and is renewed for as long as the holder lives. */
export class Lease {
  readonly #storage: Storage;
  readonly #key: string;
  readonly #ttlMs: number;
  readonly #value = { v: 1, holder: randomUUID() };
  #version: string | null = null;
  #renewal: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(storage: Storage, key: string, ttlMs: number) {
    this.#storage = storage;
    this.#key = key;
    this.#ttlMs = ttlMs;
  }

  async acquire(signal?: AbortSignal): Promise<void> {
    for (
      let pause = FIRST_POLL_MS;
      !(await this.#write(null));
      pause = Math.min(pause * 2, LONGEST_POLL_MS)
    ) {
      await sleep(pause * (0.5 + Math.random() / 2));
      if (signal?.aborted) throw abortError(signal);
    }
    this.#timer = setInterval(() => {
      this.#renewal ??= this.#renew();
    }, this.#ttlMs / 4).unref();
  }

  /** Never throws: a lease that cannot be deleted expires. */
  async release(): Promise<void> {
    clearInterval(this.#timer);
    await this.#renewal;
    if (this.#version) await this.#storage.delete(this.#key, { ifVersion: this.#version }).catch(() => false);
  }

  async #renew(): Promise<void> {
    try {
      if (await this.#write(this.#version)) return;
      // After an outage the lease may have lapsed unclaimed, or hold a renewal whose reply was lost.
      const current = await this.#storage.get(this.#key);
      const holder = (current?.value as { holder?: string } | undefined)?.holder;
      if (!current || holder === this.#value.holder) await this.#write(current?.version ?? null);
    } catch {
      // The next tick tries again.
    } finally {
      this.#renewal = undefined;
    }
  }

  async #write(ifVersion: string | null): Promise<boolean> {
    try {
      this.#version = await this.#storage.put(this.#key, this.#value, { ifVersion, ttlMs: this.#ttlMs });
      return true;
    } catch (error) {
      if (isKeelsonError(error, "conflict")) return false;
      throw error;
    }
  }
}
