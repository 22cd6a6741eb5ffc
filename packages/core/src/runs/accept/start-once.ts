import { setTimeout as sleep } from "node:timers/promises";
import { checkFormat, KeelsonError, type OwnerScope, RUN_KEYS } from "@keelson/contracts";
import { digest } from "../../ids.js";
import { ignoring } from "../../ignoring.js";
import type { RunStore } from "../log/run-log.js";
import type { RunState } from "../log/run-state.js";

export type RunIds = Pick<RunState, "runId" | "sessionId">;

interface Claim {
  owner: OwnerScope;
  idempotencyKey: string;
  /** All that must be the same in a repeat. */
  request: unknown;
  /** Used if the key is new. */
  ids: RunIds;
}

interface Starter {
  /** Gives the function that stores the run. A `conflict` from here is a refusal, and not a race. */
  prepare(ids: RunIds): Promise<() => Promise<RunState>>;
  find(runId: string): Promise<RunState>;
}

type StoredClaim = RunIds & { v: number; request: string };

const FORMAT = 1;
const KEPT_MS = 7 * 86_400_000;
const MAX_KEY_LENGTH = 1000;
const RETRY_MS = 5;

/**
 * The key is first tied to a run's id, and the run then stored under that id. A repeat does whichever
 * step is still missing, so a crash between the two neither loses the run nor doubles it.
 */
export async function startOnce(
  store: RunStore,
  claim: Claim,
  { prepare, find }: Starter,
): Promise<RunState> {
  const ids = await claimIds(store, claim);
  let begin: (() => Promise<RunState>) | undefined;
  for (let isNew = ids === claim.ids; ; isNew = false) {
    const earlier = isNew ? undefined : await find(ids.runId).catch(ignoring("not_found"));
    if (earlier) return earlier;
    begin ??= await prepare(ids);
    const run = await begin().catch(ignoring("conflict"));
    if (run) return run;
    await sleep(RETRY_MS);
  }
}

async function claimIds({ storage, retentionMs }: RunStore, claim: Claim): Promise<RunIds> {
  const { owner, idempotencyKey, ids } = claim;
  if (typeof idempotencyKey !== "string" || !idempotencyKey || idempotencyKey.length > MAX_KEY_LENGTH) {
    throw new KeelsonError("invalid_input", `An idempotency key has 1 to ${MAX_KEY_LENGTH} characters.`);
  }
  const request = digest(claim.request);
  // Callers with no identity share an owner, and must not be refused for a key that a stranger used.
  const name = owner.userId === undefined ? digest(idempotencyKey, request) : digest(idempotencyKey);
  const key = RUN_KEYS.key(owner, name);
  const options = { ifVersion: null, ttlMs: Math.min(retentionMs ?? KEPT_MS, KEPT_MS) };
  for (;;) {
    if (await storage.put(key, { v: FORMAT, ...ids, request }, options).catch(ignoring("conflict")))
      return ids;
    const record = await storage.get(key);
    if (!record) continue;
    const earlier = checkFormat<StoredClaim>(record.value, FORMAT, "A stored idempotency key");
    if (earlier.request === request) return earlier;
    throw new KeelsonError(
      "conflict",
      "This idempotency key was used for a different request. Use a new one.",
    );
  }
}
