import { checkFormat, type OwnerScope, paginate, type SessionRef, type Storage } from "@keelson/contracts";
import type { SessionPlace } from "../backend.js";
import { BACKEND_SESSIONS } from "../key-families.js";

export interface Mapping extends SessionPlace {
  /** Marks of the latest turns that the program knows of. */
  marks: string[];
}

/** Which of the program's sessions stands for each of ours. */
export class SessionMap {
  readonly #storage: Storage;
  readonly #agent: string;
  readonly #ttlMs: number | undefined;

  constructor(storage: Storage, agent: string, ttlMs: number | undefined) {
    this.#storage = storage;
    this.#agent = agent;
    this.#ttlMs = ttlMs;
  }

  async get(session: SessionRef): Promise<Mapping | undefined> {
    const record = await this.#storage.get(this.#key(session));
    return record && parse(record.value);
  }

  async set(session: SessionRef, mapping: Mapping): Promise<void> {
    await this.#storage.put(this.#key(session), { ...mapping, v: 1 }, { ttlMs: this.#ttlMs });
  }

  /** Drops the mappings of the sessions that `MemoryProvider.clear` would remove, and yields each. */
  async *drop(sessionId?: string, owner?: OwnerScope): AsyncGenerator<Mapping> {
    const parts = sessionId === undefined ? (owner ? [owner] : []) : [owner ?? {}, sessionId];
    const prefix = BACKEND_SESSIONS.key(this.#agent, ...parts);
    for await (const { key, value } of paginate((page) => this.#storage.list(prefix, page))) {
      await this.#storage.delete(key);
      yield parse(value);
    }
  }

  #key(session: SessionRef): string {
    return BACKEND_SESSIONS.key(this.#agent, session, session.sessionId);
  }
}

function parse(value: unknown): Mapping {
  return checkFormat<Mapping & { v: number }>(value, 1, "A coding agent's session");
}
