import { createHash } from "node:crypto";
import { type MemoryCallOptions, type Message, ownerOf } from "@keelson/contracts";
import { occurrences, onlyIn, whatFollows } from "./alignment.js";
import type { Failures, Tier } from "./tier.js";

const REFILL_MESSAGES = 500;
const MAX_SESSIONS_KNOWN = 100_000;

/** One for each tier, in order. A tier that keeps none, or could not be asked, has `undefined`. */
type Revisions = readonly (string | undefined)[];

/** Keeps the tiers of a `first-hit` composite true to each other, though other processes write to some of them. */
export class Caches {
  readonly #tiers: readonly Tier[];
  readonly #last: Tier;
  /** By session, oldest first: the tiers' revisions when they were last known to agree. */
  readonly #agreed = new Map<string, Revisions>();

  constructor(tiers: readonly Tier[], last: Tier) {
    this.#tiers = tiers;
    this.#last = last;
  }

  /** Brings the tiers back in step, if they may not be. Resolves to those that are stale and cannot be emptied. */
  async reconcile(key: string, session: MemoryCallOptions, failures: Failures): Promise<Tier[]> {
    const revisions = await Promise.all(
      this.#tiers.map((tier) => failures.attempt(tier, () => tier.provider.revision?.(session))),
    );
    const known = this.#agreed.get(key);
    const last = revisions.at(-1);
    // A last tier that never had the session is cold itself, and says nothing about the others.
    if (last === undefined || (last === "" && !known?.at(-1))) return [];
    const isUnchanged = revisions.every(
      (revision, index) => revision === undefined || revision === known?.[index],
    );
    return isUnchanged ? [] : this.#compare(key, session, revisions, failures);
  }

  /** A last tier with no `revision` cannot be watched, so the tiers are compared once, before a session's first write. */
  async reconcileOnce(key: string, session: MemoryCallOptions, failures: Failures): Promise<void> {
    if (!this.#last.provider.revision && !this.#agreed.has(key))
      await this.#compare(key, session, [], failures);
  }

  /** Tells, for each write that `tier` missed in turn, whether another process has since given it those messages. */
  async deliveries(
    tier: Tier,
    key: string,
    session: MemoryCallOptions,
  ): Promise<((messages: Message[]) => boolean) | undefined> {
    const revision = await tier.provider.revision?.(session);
    if (!revision || revision === this.#agreed.get(key)?.[this.#tiers.indexOf(tier)]) return undefined;
    const held = await recent(tier, session);
    const others = this.#tiers.filter((other) => other !== tier && !other.lags(key));
    const histories = await Promise.all(others.map((other) => recent(other, session).catch(() => [])));
    return (messages): boolean => {
      // Counted, because the same exchange may truly have happened before.
      const due = Math.max(1, ...histories.map((history) => occurrences(messages, history)));
      const isDelivered = occurrences(messages, held) >= due;
      if (!isDelivered) held.push(...messages);
      return isDelivered;
    };
  }

  /** Call when every tier has just taken the same write, under the session's lock. */
  async markInStep(key: string, session: MemoryCallOptions): Promise<void> {
    // If this fails, the next operation compares the tiers, which is slower and no less right.
    const revisions = await Promise.all(
      this.#tiers.map(({ provider }) => provider.revision?.(session)),
    ).catch(() => undefined);
    if (revisions && this.#last.provider.revision) this.#remember(key, revisions);
  }

  /** Copies `source`'s history into those of `cold` that really are empty. */
  async refill(
    cold: readonly Tier[],
    source: Tier,
    session: MemoryCallOptions,
    failures: Failures,
  ): Promise<void> {
    for (const tier of cold) {
      await failures.attempt(tier, async () => {
        if (!(await tier.isEmpty(session))) return;
        await copy(
          await (tier === this.#last ? everything(source, session) : recent(source, session)),
          tier,
          session,
          [],
        );
      });
    }
  }

  async #compare(
    key: string,
    session: MemoryCallOptions,
    revisions: Revisions,
    failures: Failures,
  ): Promise<Tier[]> {
    const last = this.#last;
    const isWatched = last.provider.revision !== undefined;
    const truth = await failures.attempt(last, () => conversation(last, session));
    if (!truth) return [];
    const carryForward = async (messages: Message[]): Promise<void> => {
      await failures.attempt(last, () => copy(messages, last, session, truth));
      truth.push(...messages);
    };

    const stale: Tier[] = [];
    for (const tier of this.#tiers.slice(0, -1).reverse()) {
      const held = await failures.attempt(tier, () => conversation(tier, session));
      if (failures.has(last)) break;
      if (!held?.length) continue;
      const { provider } = tier;
      const isMereCache = isWatched && !provider.revision;
      // A cache that holds more than the truth may be of a session that has since been cleared.
      const behind = isMereCache && held.length > truth.length ? undefined : whatFollows(held, truth);
      // A durable tier may hold the only copy of writes that the last one missed.
      const ahead = isMereCache ? undefined : whatFollows(truth, held);
      if (behind) await failures.attempt(tier, () => copy(behind, tier, session, held));
      else if (ahead) await carryForward(ahead);
      else if (isWatched) {
        if (!isMereCache) await carryForward(onlyIn(held, truth));
        if (!provider.clear) stale.push(tier);
        else if (!failures.has(last))
          await failures.attempt(tier, () => provider.clear?.(session.sessionId, ownerOf(session)));
      }
    }
    if (failures.size === 0 && stale.length === 0) this.#remember(key, revisions);
    return stale;
  }

  #remember(key: string, revisions: Revisions): void {
    this.#agreed.delete(key);
    this.#agreed.set(key, revisions);
    if (this.#agreed.size > MAX_SESSIONS_KNOWN) this.#agreed.delete(this.#agreed.keys().next().value ?? "");
  }
}

function recent({ provider }: Tier, session: MemoryCallOptions): Promise<Message[]> {
  return provider.read({ ...session, defaultLimit: REFILL_MESSAGES });
}

async function everything({ provider }: Tier, session: MemoryCallOptions): Promise<Message[]> {
  const entries = await provider.entries?.(session.sessionId, ownerOf(session));
  return entries?.[0]?.messages ?? provider.read(session);
}

/** A summary is one provider's own, and is no part of what tiers must agree on. */
async function conversation(tier: Tier, session: MemoryCallOptions): Promise<Message[]> {
  return (await recent(tier, session)).filter(({ role }) => role !== "system");
}

/** The write is named after its content, so that two processes which make it at once add it once. */
async function copy(
  messages: Message[],
  { provider }: Tier,
  session: MemoryCallOptions,
  after: Message[],
): Promise<void> {
  if (messages.length === 0) return;
  const id = createHash("sha256")
    .update(JSON.stringify([after, messages]))
    .digest("base64url");
  await provider.write(messages, { ...session, turn: { id, startedAt: 0 } });
}
