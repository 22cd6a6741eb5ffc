import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Message, SessionRef } from "@keelson/contracts";
import type { Failures, Tier } from "./tier.js";

const REFILL_MESSAGES = 500;
const MAX_REVISIONS = 100_000;

/** Keeps the earlier tiers of a `first-hit` composite true to the last one, which other processes may write to. */
export class Caches {
  readonly #tiers: readonly Tier[];
  readonly #last: Tier;
  /** By session, oldest first: the last tier's revision when the others were last known to agree with it. */
  readonly #revisions = new Map<string, string>();

  constructor(tiers: readonly Tier[], last: Tier) {
    this.#tiers = tiers;
    this.#last = last;
  }

  /** Brings the tiers back in step, if they may not be. Resolves to those that are stale and cannot be emptied. */
  async reconcile(key: string, session: SessionRef, failures: Failures): Promise<Tier[]> {
    const revision = await failures.attempt(this.#last, () => this.#last.provider.revision?.(session));
    // A last tier that never had the session is cold itself, and says nothing about the others.
    if (revision === undefined || revision === (this.#revisions.get(key) ?? "")) return [];
    return this.#compare(key, session, revision, failures);
  }

  /** A last tier with no `revision` cannot be watched, so the tiers are compared once, before a session's first write. */
  async reconcileOnce(key: string, session: SessionRef, failures: Failures): Promise<void> {
    if (!this.#last.provider.revision && !this.#revisions.has(key))
      await this.#compare(key, session, undefined, failures);
  }

  /** What a shared tier holds, if another process has written to it and so may have delivered our missed writes. */
  async deliveredMeanwhile(tier: Tier, key: string, session: SessionRef): Promise<Message[] | undefined> {
    if (!tier.provider.revision) return undefined;
    const revision = await this.#last.provider.revision?.(session).catch(() => undefined);
    const hasChanged = revision !== undefined && revision !== (this.#revisions.get(key) ?? "");
    return hasChanged ? recent(tier, session) : undefined;
  }

  /** Call when every tier has just taken the same write, under the session's lock. */
  async markInStep(key: string, session: SessionRef): Promise<void> {
    // If this fails, the next operation compares the tiers, which is slower and no less right.
    const revision = await this.#last.provider.revision?.(session).catch(() => undefined);
    if (revision !== undefined) this.#remember(key, revision);
  }

  /** Copies `source`'s history into those of `cold` that really are empty. */
  async refill(cold: readonly Tier[], source: Tier, session: SessionRef, failures: Failures): Promise<void> {
    for (const tier of cold) {
      await failures.attempt(tier, async () => {
        if (!(await tier.isEmpty(session))) return;
        const messages = await (tier === this.#last ? everything(source, session) : recent(source, session));
        if (messages.length > 0) await copy(messages, tier, session, []);
      });
    }
  }

  async #compare(
    key: string,
    session: SessionRef,
    revision: string | undefined,
    failures: Failures,
  ): Promise<Tier[]> {
    const last = this.#last;
    const truth = await failures.attempt(last, () => conversation(last, session));
    if (!truth) return [];
    const stale: Tier[] = [];
    for (const tier of this.#tiers.slice(0, -1).reverse()) {
      const held = await failures.attempt(tier, () => conversation(tier, session));
      if (!held?.length) continue;
      // A cache that holds more than the truth may be of a session that has since been cleared.
      const isOverfull = revision !== undefined && !tier.provider.revision && held.length > truth.length;
      const behind = isOverfull ? undefined : whatFollows(held, truth);
      if (behind?.length === 0) continue;
      // A durable tier that is ahead has writes that the last one missed, and may be the only one that has.
      const ahead = tier.provider.revision || revision === undefined ? whatFollows(truth, held) : undefined;
      if (behind) await failures.attempt(tier, () => copy(behind, tier, session, held));
      else if (ahead) {
        await failures.attempt(last, () => copy(ahead, last, session, truth));
        truth.push(...ahead);
      } else if (revision === undefined) continue;
      else if (!tier.provider.clear) stale.push(tier);
      else
        await failures.attempt(tier, () =>
          tier.provider.clear?.(session.sessionId, { userId: session.userId }),
        );
    }
    if (failures.size === 0 && stale.length === 0) this.#remember(key, revision ?? "");
    return stale;
  }

  #remember(key: string, revision: string): void {
    this.#revisions.delete(key);
    this.#revisions.set(key, revision);
    if (this.#revisions.size > MAX_REVISIONS)
      this.#revisions.delete(this.#revisions.keys().next().value ?? "");
  }
}

function recent({ provider }: Tier, session: SessionRef): Promise<Message[]> {
  return provider.read({ ...session, defaultLimit: REFILL_MESSAGES });
}

async function everything({ provider }: Tier, session: SessionRef): Promise<Message[]> {
  const entries = await provider.entries?.(session.sessionId, { userId: session.userId });
  return entries?.[0]?.messages ?? provider.read(session);
}

/** The write is named after its content, so that two processes which make it at once add it once. */
async function copy(
  messages: Message[],
  { provider }: Tier,
  session: SessionRef,
  after: Message[],
): Promise<void> {
  const id = createHash("sha256")
    .update(JSON.stringify([after, messages]))
    .digest("base64url");
  await provider.write(messages, { ...session, turn: { id, startedAt: 0 } });
}

/** A summary is one provider's own, and is no part of what tiers must agree on. */
async function conversation(tier: Tier, session: SessionRef): Promise<Message[]> {
  return (await recent(tier, session)).filter(({ role }) => role !== "system");
}

/** What `longer` has after the place where `shorter` ends. Nothing, if `shorter` is no part of it. */
function whatFollows(shorter: Message[], longer: Message[]): Message[] | undefined {
  for (let end = longer.length; end > 0 && shorter.length > 0; end--) {
    const overlap = Math.min(shorter.length, end);
    if (isDeepStrictEqual(shorter.slice(-overlap), longer.slice(end - overlap, end)))
      return longer.slice(end);
  }
  return undefined;
}
