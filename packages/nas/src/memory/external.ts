import { checkCounts, KeelsonError, ownerFor, parseJson } from "@keelson/contracts";
import { BufferMemory } from "@keelson/memory";
import { hasMethod } from "../model/model-choice.js";
import { asText, isObject } from "../protocol/json.js";
import { exclusively } from "./exclusively.js";
import { keyOf, sessionOf } from "./identity.js";
import { processStorage } from "./process-storage.js";
import {
  checkTurns,
  type LoadOptions,
  type MemoryContext,
  type MemoryStrategy,
  type MemoryUsage,
  type Turn,
  type Turns,
} from "./turns.js";

/** A Map will do. `get` may give the value back as JSON text. */
export interface KVProvider {
  get(key: string): unknown;
  set(key: string, value: MemoryContext): unknown;
}

export interface VectorProvider {
  /** Gives `{ turns, summary }`, a list of turns, or a summary. `query` is passed only when there is one. */
  getContext(clientId: string, agentId: string, query?: string): unknown;
  insert(clientId: string, agentId: string, turns: Turns): unknown;
}

/** Keeps each conversation whole under one key of your own store. */
export class KVMemoryExternal implements MemoryStrategy {
  readonly #provider: KVProvider;
  readonly #limitTurns: number | undefined;
  readonly #orgId: string | undefined;

  constructor(provider: KVProvider, limitTurns?: number, { orgId }: { orgId?: string } = {}) {
    requireMethods("kv", provider, "get", "set");
    checkCounts("Memory", { limitTurns });
    this.#provider = provider;
    this.#limitTurns = limitTurns;
    this.#orgId = orgId;
  }

  async load(clientId: string, agentId: string): Promise<MemoryContext> {
    const { turns, summary } = await this.#read(keyOf(clientId, agentId, this.#orgId));
    return { turns: this.#limitTurns ? await newest(turns, this.#limitTurns) : turns, summary };
  }

  async save(clientId: string, agentId: string, turns: Turns): Promise<MemoryUsage> {
    const key = keyOf(clientId, agentId, this.#orgId);
    const added = checkTurns(turns);
    const { sessionId, ...owner } = sessionOf(clientId, agentId, this.#orgId);
    // Two saves that both read first would lose one's turns. A Pipeline holds the session's own lock meanwhile.
    await exclusively(processStorage, { ...owner, sessionId: sessionId.replace("nas:", "kv:") }, async () => {
      const stored = await this.#read(key);
      await this.#provider.set(key, { ...stored, turns: [...stored.turns, ...added] });
    });
    return { actualTokensUsed: 0 };
  }

  async #read(key: string): Promise<MemoryContext> {
    const stored = (await this.#provider.get(key)) ?? { turns: [] };
    const value = typeof stored === "string" ? parseJson(stored) : stored;
    if (isObject(value) && Array.isArray(value.turns)) return contextOf(value);
    throw new KeelsonError(
      "unsupported_format",
      "The kv provider's value is not { turns, summary }. If its store holds text, have `set` write the value as JSON.",
    );
  }
}

/** Leaves keeping and searching to your own provider. */
export class VectorMemory implements MemoryStrategy {
  readonly #provider: VectorProvider;
  readonly #orgId: string | undefined;

  constructor(provider: VectorProvider, { orgId }: { orgId?: string } = {}) {
    requireMethods("vector", provider, "getContext", "insert");
    this.#provider = provider;
    this.#orgId = orgId;
  }

  async load(clientId: string, agentId: string, { query }: LoadOptions = {}): Promise<MemoryContext> {
    const found = await this.#provider.getContext(
      this.#client(clientId),
      agentId,
      ...(query === undefined ? [] : [query]),
    );
    if (Array.isArray(found)) return contextOf({ turns: found });
    return contextOf(isObject(found) ? found : { summary: found });
  }

  async save(clientId: string, agentId: string, turns: Turns): Promise<MemoryUsage> {
    if (checkTurns(turns).length > 0) await this.#provider.insert(this.#client(clientId), agentId, turns);
    return { actualTokensUsed: 0 };
  }

  /** The provider knows nothing of organisations, so it is given one as part of the client's id. */
  #client(userId: string): string {
    return ownerFor({ keysByOrg: false }, { userId, orgId: this.#orgId }).userId;
  }
}

function requireMethods(type: string, provider: unknown, ...names: string[]): void {
  if (names.every((name) => hasMethod(provider, name))) return;
  const methods = names.map((name) => `${name}()`).join(" and ");
  throw new KeelsonError(
    "invalid_config",
    `Memory of type "${type}" needs a \`provider\` with ${methods}, or a \`storage\`.`,
  );
}

function contextOf(value: Record<string, unknown>): MemoryContext {
  return {
    ...value,
    turns: Array.isArray(value.turns) ? [...value.turns] : [],
    summary: asText(value.summary),
  };
}

/** The same window as every other strategy shows. */
async function newest(turns: Turn[], limitTurns: number): Promise<Turn[]> {
  const window = new BufferMemory({ maxMessages: limitTurns });
  const session = { sessionId: "window" };
  await window.write(checkTurns(turns), session);
  return turns.slice(turns.length - (await window.read(session)).length);
}
