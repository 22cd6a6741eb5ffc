import {
  checkCounts,
  encodeValue,
  KeelsonError,
  type MemoryEntry,
  type MemoryProvider,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type Message,
  type OwnerScope,
} from "@keelson/contracts";
import { checkMessages } from "./check-messages.js";
import { sessionKey, sessionOfKey, sessionPrefix } from "./session-keys.js";
import { checkWindow, narrowWindow, takeWindow, type WindowOptions } from "./window.js";

export interface BufferMemoryOptions extends WindowOptions {
  /** Past this, the session that was used longest ago is forgotten. 10,000 by default. */
  maxSessions?: number;
  /** The same, for about how much all sessions hold. 256 MB by default. */
  maxBytes?: number;
}

interface Session {
  /** As text, so that no caller can change it through an object that was written or read. */
  json: string;
  bytes: number;
  turnIds: string[];
  agentName: string | undefined;
}

const FAMILY = "buffer";

/** Keeps each session's newest turns in this process: 100 messages unless `maxMessages` says otherwise. */
export class BufferMemory implements MemoryProvider {
  readonly keysByOrg: boolean = true;
  /** Least recently used first. */
  readonly #sessions = new Map<string, Session>();
  readonly #window: WindowOptions & { maxMessages: number };
  readonly #maxSessions: number;
  readonly #maxBytes: number;
  #bytes = 0;

  constructor(options: BufferMemoryOptions = {}) {
    const { maxMessages = 100, maxSessions = 10_000, maxBytes = 256 * 1024 * 1024 } = options;
    checkCounts("BufferMemory", { maxSessions, maxBytes });
    this.#window = { ...checkWindow("BufferMemory", options), maxMessages };
    this.#maxSessions = maxSessions;
    this.#maxBytes = maxBytes;
  }

  async read(options: MemoryReadOptions): Promise<Message[]> {
    const key = sessionKey(FAMILY, options);
    const session = this.#sessions.get(key);
    if (session) this.#keep(key, session);
    return takeWindow(messagesOf(session), narrowWindow(this.#window, options));
  }

  async write(messages: readonly Message[], options: MemoryWriteOptions): Promise<void> {
    checkMessages(messages);
    const key = sessionKey(FAMILY, options);
    const old = this.#sessions.get(key);
    const { turn, agentName = old?.agentName } = options;
    if (messages.length === 0 || (turn && old?.turnIds.includes(turn.id))) return;

    const { maxMessages } = this.#window;
    const json = encodeValue(takeWindow([...messagesOf(old), ...messages], { maxMessages }));
    const bytes = Buffer.byteLength(json);
    if (bytes > this.#maxBytes) {
      throw new KeelsonError(
        "limit_exceeded",
        `One session would exceed BufferMemory's maxBytes of ${this.#maxBytes}.`,
      );
    }
    const turnIds = [...(old?.turnIds ?? []), ...(turn ? [turn.id] : [])].slice(-maxMessages);
    this.#keep(key, { json, bytes, turnIds, agentName });
    for (const oldest of this.#sessions.keys()) {
      if (this.#sessions.size <= this.#maxSessions && this.#bytes <= this.#maxBytes) break;
      this.#forget(oldest);
    }
  }

  async clear(sessionId?: string, owner?: OwnerScope): Promise<void> {
    for (const key of this.#keys(sessionId, owner)) this.#forget(key);
  }

  async entries(sessionId?: string, owner?: OwnerScope): Promise<MemoryEntry[]> {
    return this.#keys(sessionId, owner).map((key) => {
      const session = this.#sessions.get(key);
      const metadata = session?.agentName === undefined ? {} : { agentName: session.agentName };
      return { ...sessionOfKey(key), messages: messagesOf(session), metadata };
    });
  }

  #keys(sessionId: string | undefined, owner: OwnerScope | undefined): string[] {
    const prefix = sessionPrefix(FAMILY, sessionId, owner);
    if (sessionId !== undefined) return this.#sessions.has(prefix) ? [prefix] : [];
    return [...this.#sessions.keys()].filter((key) => key.startsWith(prefix)).sort();
  }

  #keep(key: string, session: Session): void {
    this.#forget(key);
    this.#sessions.set(key, session);
    this.#bytes += session.bytes;
  }

  #forget(key: string): void {
    this.#bytes -= this.#sessions.get(key)?.bytes ?? 0;
    this.#sessions.delete(key);
  }
}

function messagesOf(session: Session | undefined): Message[] {
  return session ? JSON.parse(session.json) : [];
}
