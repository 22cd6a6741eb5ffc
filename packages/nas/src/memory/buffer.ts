import { checkCounts, type Storage } from "@keelson/contracts";
import { StoredMemory } from "@keelson/memory";
import { sessionOf } from "./identity.js";
import { processStorage } from "./process-storage.js";
import {
  checkTurns,
  type MemoryContext,
  type MemoryStrategy,
  type MemoryUsage,
  type Turns,
  toContext,
} from "./turns.js";

export const DEFAULT_LIMIT_TURNS = 20;

export class NoMemory implements MemoryStrategy {
  async load(): Promise<MemoryContext> {
    return toContext([]);
  }

  async save(): Promise<MemoryUsage> {
    return { actualTokensUsed: 0 };
  }
}

/** Shows the newest `limitTurns` messages. A `storage` keeps the older ones too, and the process does not. */
export class BufferMemory implements MemoryStrategy {
  readonly #history: StoredMemory;
  readonly #limitTurns: number;
  readonly #isInProcess: boolean;
  readonly #orgId: string | undefined;

  constructor(
    limitTurns = DEFAULT_LIMIT_TURNS,
    { storage, orgId }: { storage?: Storage; orgId?: string } = {},
  ) {
    checkCounts("Memory", { limitTurns });
    this.#history = new StoredMemory({ storage: storage ?? processStorage, maxMessages: limitTurns });
    this.#limitTurns = limitTurns;
    this.#isInProcess = !storage;
    this.#orgId = orgId;
  }

  async load(clientId: string, agentId: string): Promise<MemoryContext> {
    return toContext(await this.#history.read(sessionOf(clientId, agentId, this.#orgId)));
  }

  async save(clientId: string, agentId: string, turns: Turns): Promise<MemoryUsage> {
    const session = sessionOf(clientId, agentId, this.#orgId);
    await this.#history.write(checkTurns(turns), session);
    // Each write has a message or more. With one to spare, the window can tell where a whole exchange begins.
    if (this.#isInProcess) await processStorage.keepNewest(session, this.#limitTurns + 1);
    return { actualTokensUsed: 0 };
  }
}
