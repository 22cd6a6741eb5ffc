import { type MemoryProvider, type Message, ownerFor } from "@keelson/contracts";
import { commitTurn, newId, openTurn, timeOfId } from "@keelson/core/authoring";
import type { CallScope } from "./options.js";

/** Appends a call's turns in order. The session is locked for each write, so that text runs can come between. */
export class TurnStore {
  readonly #history: MemoryProvider | undefined;
  readonly #scope: CallScope;
  readonly #onFailure: (error: unknown) => void;
  #writes = Promise.resolve();
  #waiting = 0;

  constructor(history: MemoryProvider | undefined, scope: CallScope, onFailure: (error: unknown) => void) {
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
    if (!this.#history || (await this.#scope.wasForgotten())) return;
    const { name: agentName, sessionId, caller, keys, meter } = this.#scope;
    // With no signal: what was said is kept, however the call ended.
    const session = ownerFor(this.#history, { ...caller, sessionId, keys });
    const id = newId();
    const unlock = await openTurn(this.#history, session, { runId: id });
    const turn = { id, startedAt: timeOfId(id) };
    try {
      // Again, since it may have happened just before the turn was opened.
      if (await this.#scope.wasForgotten()) return;
      const spent = await commitTurn(this.#history, messages, { ...session, agentName, turn });
      if (spent) meter.add(spent);
    } finally {
      await unlock();
    }
  }
}
