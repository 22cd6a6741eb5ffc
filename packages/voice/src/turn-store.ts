import type { MemoryProvider, Message } from "@keelson/contracts";
import { commitTurn, newId, openTurn, type Scope, timeOfId } from "@keelson/core/authoring";

/** Appends a call's turns in order. The session is locked for each write, so that text runs can come between. */
export class TurnStore {
  readonly #history: MemoryProvider | undefined;
  readonly #scope: Scope;
  readonly #onFailure: (error: unknown) => void;
  #writes = Promise.resolve();
  #waiting = 0;

  constructor(history: MemoryProvider | undefined, scope: Scope, onFailure: (error: unknown) => void) {
    this.#history = history;
    this.#scope = scope;
    this.#onFailure = onFailure;
  }

  get waiting(): number {
    return this.#waiting;
  }

  /** Resolves once these and all earlier turns are stored or reported. */
  add(turns: readonly Message[][]): Promise<void> {
    this.#waiting += turns.length;
    for (const messages of turns)
      this.#writes = this.#writes
        .then(() => this.#write(messages))
        .catch(this.#onFailure)
        .finally(() => this.#waiting--);
    return this.#writes;
  }

  async #write(messages: Message[]): Promise<void> {
    if (!this.#history) return;
    const { name: agentName, sessionId, userId, keys, meter } = this.#scope;
    // With no signal: what was said is kept, however the call ended.
    const session = { sessionId, userId, keys };
    const id = newId();
    const unlock = await openTurn(this.#history, session, { runId: id });
    const turn = { id, startedAt: timeOfId(id) };
    const spent = await commitTurn(this.#history, messages, { ...session, agentName, turn }).finally(unlock);
    if (spent) meter.add(spent);
  }
}
