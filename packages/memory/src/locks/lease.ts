import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { abortError, isKeelsonError, type Storage } from "@keelson/contracts";
import { warn } from "../history/report.js";

interface LeaseValue {
  v: number;
  holder: string;
  /** Its holder is to undo what it wrote under it. */
  revoked?: boolean;
}

const FIRST_POLL_MS = 5;
const LONGEST_POLL_MS = 200;
const SHORTEST_TTL_MS = 1000;

/** A lock that outlives its holder's death by at most `ttlMs`, and is renewed for as long as the holder lives. */
export class Lease {
  readonly #storage: Storage;
  readonly #key: string;
  readonly #ttlMs: number;
  readonly #value: LeaseValue = { v: 1, holder: randomUUID() };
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

  /** Calls `undo` first if the lease was revoked. Never throws: a lease that cannot be deleted expires. */
  async release(undo?: () => Promise<void>): Promise<void> {
    clearInterval(this.#timer);
    await this.#renewal;
    // Revoking changes the version, so the usual case costs no read.
    if (!this.#value.revoked && (await this.#delete())) return;
    await this.#reclaim().catch(() => {});
    if (this.#value.revoked)
      await undo?.().catch((error: unknown) => warn("A forgotten user's last turn was not undone", error));
    await this.#delete();
  }

  /** Resolves to false if the stored lease is not the one that was last written. */
  async #delete(): Promise<boolean> {
    const ifVersion = this.#version;
    return ifVersion === null || this.#storage.delete(this.#key, { ifVersion }).catch(() => true);
  }

  /** Takes up the stored version, and resolves to false if another holds the lease by now. */
  async #reclaim(): Promise<boolean> {
    const current = await this.#storage.get(this.#key);
    const value = current?.value as LeaseValue | undefined;
    if (value && value.holder !== this.#value.holder) return false;
    if (value?.revoked) this.#value.revoked = true;
    this.#version = current?.version ?? null;
    return true;
  }

  async #renew(): Promise<void> {
    try {
      if (await this.#write(this.#version)) return;
      // After an outage the lease may have lapsed unclaimed, or hold a renewal whose reply was lost.
      if (await this.#reclaim()) await this.#write(this.#version);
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

/** Tells the holder, who keeps the lease until it has undone its work. */
export async function revokeLease(storage: Storage, key: string): Promise<void> {
  for (let record = await storage.get(key); record; record = await storage.get(key)) {
    const value = record.value as LeaseValue;
    const ttlMs = Math.max((record.expiresAt ?? 0) - Date.now(), SHORTEST_TTL_MS);
    try {
      if (!value.revoked)
        await storage.put(key, { ...value, revoked: true }, { ifVersion: record.version, ttlMs });
      return;
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
    }
  }
}
