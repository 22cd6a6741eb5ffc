import { chance, pick } from "./random.js";

export type FaultKind =
  | "kill"
  | "pause"
  /** Outlasts `recovery.afterMs`, so that the replica wakes up to find its runs taken. */
  | "long pause"
  | "shutdown"
  | "postgres"
  /** Outlasts every presence and lock. */
  | "long postgres"
  | "redis";

export interface Scenario {
  seed: number;
  runs: number;
  faults: Partial<Record<FaultKind, number>>;
  /** The time between two faults. */
  gapMs: number;
  /** Whether each fault waits until the one before is mended. */
  isOneAtATime?: boolean;
  /** `recovery.afterMs`. When absent, the server's defaults hold. */
  afterMs?: number;
  /** After this, whatever has not ended counts as stuck. */
  limitMs: number;
  without?: "fencing" | "journal";
}

export interface Turn {
  /** Unique. It is the run's input, and its idempotency key. */
  label: string;
  /** For a run that begins with a call that needs approval: the answer. */
  approves: boolean | undefined;
  hasOwnKey: boolean;
  cancelAfterMs: number | undefined;
  /** A reader puts a forgotten run back on the list, so some runs have none. */
  isWatched: boolean;
}

export interface Session {
  id: string;
  user: string;
  /** The route of its agent, team or workflow. */
  target: string;
  turns: Turn[];
}

export const USERS = Array.from({ length: 20 }, (_, index) => `user${index}`);
const TARGETS = ["agents/clerk", "agents/clerk", "teams/office", "teams/desk", "workflows/order"];

export function planSessions({ seed, runs }: Scenario): Session[] {
  const sessions: Session[] = [];
  for (let left = runs; left > 0; ) {
    const id = `s${sessions.length}`;
    const length = Math.min(left, pick([1, 2, 3, 4, 5], chance(seed, id, "length")));
    const isWatched = chance(seed, id, "watched") > 0.2;
    sessions.push({
      id,
      user: pick(USERS, chance(seed, id, "user")),
      target: TARGETS[sessions.length % TARGETS.length] as string,
      turns: Array.from({ length }, (_, index) => planTurn(seed, `${id}t${index}`, isWatched)),
    });
    left -= length;
  }
  return sessions;
}

function planTurn(seed: number, name: string, isWatched: boolean): Turn {
  const has = (trait: string, share: number): boolean => isWatched && chance(seed, name, trait) < share;
  const isGuarded = has("guarded", 0.15);
  return {
    label: `job-${name}-${isGuarded ? "guarded" : "plain"}`,
    approves: isGuarded ? has("approved", 0.75) : undefined,
    hasOwnKey: has("key", 0.12),
    cancelAfterMs: has("canceled", 0.07) ? chance(seed, name, "when") * 2500 : undefined,
    isWatched,
  };
}

export function planFaults({ seed, faults }: Scenario): FaultKind[] {
  return Object.entries(faults)
    .flatMap(([kind, count]) =>
      Array.from({ length: count }, (_, index) => ({ kind, order: chance(seed, kind, index) })),
    )
    .sort((one, other) => one.order - other.order)
    .map(({ kind }) => kind as FaultKind);
}
