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

  /** Empties each earlier tier that has fallen out of step. Resolves to those that cannot be emptied. */
  async dropStale(key: string, session: SessionRef, failures: Failures): Promise<Tier[]> {
    const known = this.#revisions.get(key);
    const revision = await failures.attempt(this.#last, () => this.#last.provider.revision?.(session));
    // A last tier that never had the session is cold itself, and says nothing about the others.
    if (revision === undefined || revision === (known ?? "")) return [];

    const truth = await failures.attempt(this.#last, () => recent(this.#last, session));
    if (!truth) return [];
    const stale: Tier[] = [];
    for (const tier of this.#tiers.slice(0, -1)) {
      await failures.attempt(tier, async () => {
        const held = await recent(tier, session);
        if (held.length === 0 || (revision !== "" && endAlike(held, truth))) return;
        if (tier.provider.clear) await tier.provider.clear(session.sessionId, { userId: session.userId });
        else stale.push(tier);
      });
    }
    if (failures.size === 0 && stale.length === 0) this.#remember(key, revision);
    return stale;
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
        // Named after its content, so that two processes which refill a shared tier at once add it once.
        const id = createHash("sha256").update(JSON.stringify(messages)).digest("base64url");
        if (messages.length > 0)
          await tier.provider.write(messages, { ...session, turn: { id, startedAt: 0 } });
      });
    }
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

/** Whether the shorter is the end of the longer. A summary is one provider's own, and does not count. */
function endAlike(a: Message[], b: Message[]): boolean {
  const [left = [], right = []] = [a, b].map((messages) => messages.filter(({ role }) => role !== "system"));
  const length = Math.min(left.length, right.length);
  return isDeepStrictEqual(left.slice(-length), right.slice(-length));
}
