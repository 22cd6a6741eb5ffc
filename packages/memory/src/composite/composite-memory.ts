import {
  KeelsonError,
  type MemoryCallOptions,
  type MemoryEntry,
  type MemoryProvider,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type MemoryWriteResult,
  type Message,
  type OwnerScope,
  sumUsage,
} from "@keelson/contracts";
import { checkMessages } from "../history/check-messages.js";
import { sessionKey, sessionOfKey, sessionPrefix } from "../history/session-keys.js";
import { takeWindow } from "../history/window.js";
import { KeyedMutex } from "../locks/keyed-mutex.js";
import { Caches } from "./caches.js";
import { mergeHistories } from "./merge.js";
import { Failures, Tier } from "./tier.js";

export interface CompositeMemoryConfig {
  /** Fastest first. The last should be the most durable: where they disagree, it is believed. */
  providers: readonly MemoryProvider[];
  /** `first-hit`, the default, reads the first provider that has the session. `merge` combines them all. */
  readStrategy?: "first-hit" | "merge";
}

const FAMILY = "composite";
const MAX_MISSED_WRITES = 1000;

/**
 * Writes to several providers, and reads from the first that has the session or from all of them.
 *
 * @example
 * new CompositeMemory({ providers: [new BufferMemory({ maxMessages: 20 }), new RedisMemory({ url })] });
 */
export class CompositeMemory implements MemoryProvider {
  readonly keysByOrg: boolean = true;
  /** That of the last provider, if it has one. */
  readonly page: MemoryProvider["page"];
  readonly #tiers: readonly Tier[];
  readonly #last: Tier;
  /** Absent under `merge`, whose providers need not agree. */
  readonly #caches: Caches | undefined;
  readonly #sessions = new KeyedMutex();
  readonly #turns = new KeyedMutex();
  readonly #locked = new Set<string>();
  #catchingUp: Promise<void> | undefined;

  constructor({ providers, readStrategy = "first-hit" }: CompositeMemoryConfig) {
    this.#tiers = (providers ?? []).map((provider, index) => {
      // Its context would be copied as conversation, and the other tiers would keep what it is told to forget.
      if (provider && "buildContext" in provider)
        throw invalid(`providers[${index}] is a MemoryManager, which cannot be a tier. Use it alone.`);
      if (typeof provider?.read === "function" && typeof provider.write === "function")
        return new Tier(provider, index);
      throw invalid(
        `providers[${index}] is not a MemoryProvider. Wrap a Storage in new StoredMemory({ storage }).`,
      );
    });
    const last = this.#tiers.at(-1);
    if (!last) throw invalid("At least one provider required.");
    if (readStrategy !== "first-hit" && readStrategy !== "merge") {
      throw invalid(`readStrategy must be "first-hit" or "merge", not ${JSON.stringify(readStrategy)}.`);
    }
    this.#last = last;
    this.#caches = readStrategy === "first-hit" ? new Caches(this.#tiers, last) : undefined;
    this.page = last.provider.page?.bind(last.provider);
  }

  async read(options: MemoryReadOptions): Promise<Message[]> {
    const key = sessionKey(FAMILY, options);
    return this.#sessions.run(key, async () => {
      const failures = new Failures();
      await this.#catchUp(key, callOf(key, options), failures);
      return this.#caches
        ? this.#firstHit(this.#caches, key, options, failures)
        : this.#merged(options, failures);
    });
  }

  /** Rejects if any provider fails. Once one has the messages they count, and the rest catch up when they can. */
  async write(
    messages: readonly Message[],
    options: MemoryWriteOptions,
  ): Promise<MemoryWriteResult | undefined> {
    checkMessages(messages);
    const key = sessionKey(FAMILY, options);
    if (messages.length === 0) return undefined;
    await this.#boundBacklog();
    return this.#sessions.run(key, async () => {
      const session = callOf(key, options);
      const failures = new Failures();
      await this.#catchUp(key, session, failures);
      const stale = this.#caches ? await this.#warm(this.#caches, key, session, failures) : [];

      const results = await Promise.all(
        this.#tiers.map((tier) => failures.attempt(tier, () => tier.provider.write(messages, options))),
      );
      if (failures.size === this.#tiers.length) throw failures.toError("write", "nothing was stored");
      if (failures.size > 0) {
        for (const tier of this.#tiers) if (failures.has(tier)) tier.noteMissed(key, messages, options);
        throw failures.toError("write", "the other providers have the messages, and it will catch up");
      }
      // Without the lock, another process may have written just before or after, so the tiers are compared.
      if (this.#locked.has(key) && stale.length === 0) await this.#caches?.markInStep(key, session);
      else await this.#caches?.reconcile(key, session, failures);
      const usages = results.flatMap((result) => result?.usage ?? []);
      return usages.length > 0 ? { usage: sumUsage(...usages) } : undefined;
    });
  }

  async clear(...scope: [sessionId?: string, owner?: OwnerScope]): Promise<void> {
    const prefix = sessionPrefix(FAMILY, ...scope);
    for (const tier of this.#tiers) {
      for (const key of tier.laggingKeys()) if (key.startsWith(prefix)) tier.forgetMissed(key);
    }
    // A session's prefix is its key, so this waits for a refill or a catch-up that would bring it back.
    await this.#sessions.run(prefix, () => this.#onAll("clear", (provider) => provider.clear?.(...scope)));
  }

  async entries(...scope: [sessionId?: string, owner?: OwnerScope]): Promise<MemoryEntry[]> {
    const results = await this.#onAll("list", (provider) => provider.entries?.(...scope));
    return results.flatMap((entries) => entries ?? []);
  }

  async lock(options: MemoryCallOptions): Promise<() => Promise<void>> {
    const shared = this.#tiers.findLast(({ provider }) => provider.lock);
    const key = sessionKey(FAMILY, options);
    const unlock = await (shared?.provider.lock?.(options) ?? this.#turns.acquire(key, options.signal));
    this.#locked.add(key);
    return async (): Promise<void> => {
      this.#locked.delete(key);
      await unlock();
    };
  }

  async #firstHit(
    caches: Caches,
    key: string,
    options: MemoryReadOptions,
    failures: Failures,
  ): Promise<Message[]> {
    const session = callOf(key, options);
    const stale = await caches.reconcile(key, session, failures);
    const cold: Tier[] = [];
    for (const tier of this.#tiers.filter((candidate) => !stale.includes(candidate))) {
      const messages = await failures.attempt(tier, () => tier.provider.read(options));
      if (messages?.length) {
        await caches.refill(cold, tier, session, failures);
        return messages;
      }
      cold.push(tier);
    }
    // Empty caches prove nothing while the tier behind them cannot be asked.
    if (failures.has(this.#last)) throw failures.toError("read");
    return [];
  }

  async #merged(options: MemoryReadOptions, failures: Failures): Promise<Message[]> {
    const lagging = failures.size;
    const histories = await Promise.all(
      this.#tiers.map((tier) => failures.attempt(tier, () => tier.provider.read(options))),
    );
    // What a lagging provider missed is in the others. What an unreadable one holds may be nowhere else.
    if (failures.size > lagging || lagging === this.#tiers.length) throw failures.toError("read");
    const merged = histories.reduce<Message[]>((all, history) => mergeHistories(all, history ?? []), []);
    return takeWindow(merged, { maxMessages: options.limit });
  }

  /** Fills the empty tiers, which would otherwise hold the new messages alone and hide the rest. */
  async #warm(caches: Caches, key: string, session: MemoryCallOptions, failures: Failures): Promise<Tier[]> {
    const stale = await caches.reconcile(key, session, failures);
    await caches.reconcileOnce(key, session, failures);
    const empty = await Promise.all(
      this.#tiers.map((tier) => failures.attempt(tier, () => tier.isEmpty(session))),
    );
    const source = this.#tiers.findLast((_tier, index) => empty[index] === false);
    if (source)
      await caches.refill(
        this.#tiers.filter((_tier, index) => empty[index]),
        source,
        session,
        failures,
      );
    else if (failures.has(this.#last)) throw failures.toError("write", "nothing was stored");
    return stale;
  }

  async #catchUp(key: string, session: MemoryCallOptions, failures: Failures): Promise<void> {
    for (const tier of this.#tiers.filter((candidate) => candidate.lags(key))) {
      await failures.attempt(tier, async () => {
        const isCache = this.#caches && tier !== this.#last;
        // Replayed into an empty cache, the missed writes would pass for the whole history. It is refilled instead.
        if (isCache && (await tier.isEmpty(session))) tier.forgetMissed(key);
        else await tier.catchUp(key, session, await this.#caches?.deliveries(tier, key, session));
      });
    }
  }

  /** Any write lets idle sessions catch up too. It waits for that only when the backlog is full. */
  async #boundBacklog(): Promise<void> {
    if (this.#tiers.every((tier) => tier.missedCount === 0)) return;
    this.#catchingUp ??= this.#catchUpAll().finally(() => (this.#catchingUp = undefined));
    const full = (): Tier | undefined => this.#tiers.find((tier) => tier.missedCount >= MAX_MISSED_WRITES);
    if (full()) await this.#catchingUp;
    if (!full()) return;
    const message = `[CompositeMemory] ${full()?.name} has missed ${MAX_MISSED_WRITES} writes (nothing was stored)`;
    throw new KeelsonError("storage_unavailable", message);
  }

  async #catchUpAll(): Promise<void> {
    const failures = new Failures();
    for (const key of new Set(this.#tiers.flatMap((tier) => tier.laggingKeys()))) {
      await this.#sessions.run(key, () => this.#catchUp(key, sessionOfKey(key), failures));
    }
  }

  async #onAll<Result>(
    action: string,
    call: (provider: MemoryProvider) => Promise<Result> | undefined,
  ): Promise<(Result | undefined)[]> {
    const failures = new Failures();
    const results = await Promise.all(
      this.#tiers.map((tier) => failures.attempt(tier, () => call(tier.provider))),
    );
    if (failures.size > 0) throw failures.toError(action);
    return results;
  }
}

/** For the calls that keep tiers in step. A refill may make a tier call its model, which needs the caller's keys. */
function callOf(key: string, { roles, locals, keys }: MemoryCallOptions): MemoryCallOptions {
  return { ...sessionOfKey(key), ...(roles && { roles }), ...(locals && { locals }), ...(keys && { keys }) };
}

function invalid(problem: string): KeelsonError {
  return new KeelsonError("invalid_config", `[CompositeMemory] ${problem}`);
}
