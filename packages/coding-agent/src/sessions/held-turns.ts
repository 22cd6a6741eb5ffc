import {
  checkFormat,
  errorMessage,
  LONGEST_TIMER_MS,
  type OwnerScope,
  ownerSegment,
  paginate,
  type SessionRef,
  type Storage,
  storageKey,
} from "@keelson/contracts";
import type { Backend, TurnIds } from "../backend.js";
import { BACKEND_TURNS } from "../key-families.js";

export interface HeldTurn extends TurnIds, SessionRef {
  /** Its session was made for this turn alone, and goes with it. */
  isTransient: boolean;
}

type Stored = HeldTurn & { v: number; until: number };

const RETRY_MS = 60_000;
// A record outlives its time, for a process that starts late.
const KEPT_MS = 30 * 86_400_000;

/** Ends the turns that no run comes back for. Nothing tells a Runnable that a waiting run was canceled. */
export class HeldTurns {
  readonly #storage: Storage;
  readonly #prefix: string;
  readonly #backend: Backend;
  readonly #holdMs: number;
  readonly #warn: (message: string) => void;
  readonly #timers = new Map<string, NodeJS.Timeout>();
  #isClosed = false;

  constructor(
    storage: Storage,
    agent: string,
    backend: Backend,
    holdMs: number,
    warn: (message: string) => void,
  ) {
    this.#storage = storage;
    this.#prefix = BACKEND_TURNS.key(agent);
    this.#backend = backend;
    this.#holdMs = holdMs;
    this.#warn = warn;
  }

  async hold(held: HeldTurn): Promise<void> {
    this.#arm(held, this.#holdMs);
    const stored: Stored = { ...held, v: 1, until: Date.now() + this.#holdMs };
    await this.#storage.put(this.#key(held), stored, { ttlMs: this.#holdMs + KEPT_MS });
  }

  async get(turn: string): Promise<HeldTurn | undefined> {
    const record = await this.#storage.get(this.#key({ turn }));
    return record && parse(record.value);
  }

  async release(ids: TurnIds): Promise<void> {
    clearTimeout(this.#timers.get(ids.turn));
    this.#timers.delete(ids.turn);
    await this.#storage.delete(this.#key(ids));
  }

  /** Takes on the turns that an earlier process left. */
  async adopt(): Promise<void> {
    for await (const held of this.#all()) this.#arm(held, held.until - Date.now());
  }

  /** Ends those of the sessions that `MemoryProvider.clear` would remove. */
  async drop(sessionId?: string, owner?: OwnerScope): Promise<void> {
    const isEveryone = sessionId === undefined && !owner;
    for await (const held of this.#all()) {
      const isMeant =
        ownerSegment(held) === ownerSegment(owner) && held.sessionId === (sessionId ?? held.sessionId);
      if (isEveryone || isMeant) await this.#end(held, true);
    }
  }

  close(): void {
    this.#isClosed = true;
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #arm(held: HeldTurn, ms: number): void {
    if (this.#isClosed) return;
    clearTimeout(this.#timers.get(held.turn));
    const timer = setTimeout(() => this.#end(held, false), Math.max(0, Math.min(ms, LONGEST_TIMER_MS)));
    this.#timers.set(held.turn, timer.unref());
  }

  async #end(held: HeldTurn, isForced: boolean): Promise<void> {
    try {
      const record = await this.#storage.get(this.#key(held));
      const left = record ? parse(record.value).until - Date.now() : 0;
      if (left > 0 && !isForced) return this.#arm(held, left);
      const turn = await this.#backend.pickUp(held);
      // Another process may have picked it up, and then it is working and not waiting.
      if (turn && !isForced && !turn.log.outcome && turn.log.requests.size === 0) {
        turn.leave();
        return this.#arm(held, this.#holdMs);
      }
      await turn?.end();
      if (held.isTransient) await this.#backend.deleteSession(held);
      await this.release(held);
    } catch (error) {
      this.#warn(`A waiting turn could not be ended: ${errorMessage(error)}`);
      this.#arm(held, Math.max(this.#holdMs, RETRY_MS));
    }
  }

  async *#all(): AsyncGenerator<Stored> {
    for await (const { value } of paginate((page) => this.#storage.list(this.#prefix, page)))
      yield parse(value);
  }

  #key({ turn }: Pick<TurnIds, "turn">): string {
    return this.#prefix + storageKey(turn);
  }
}

function parse(value: unknown): Stored {
  return checkFormat<Stored>(value, 1, "A coding agent's waiting turn");
}
