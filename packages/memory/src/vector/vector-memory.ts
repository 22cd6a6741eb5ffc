import {
  abortError,
  checkCounts,
  type Embedder,
  type MemoryReadOptions,
  type Message,
  type OwnerScope,
  type Storage,
  type VectorStore,
} from "@keelson/contracts";
import { type ErrorListener, report } from "../history/report.js";
import { listSessions, messageCount, SessionLog } from "../history/session-log.js";
import { StoredMemory } from "../history/stored-memory.js";
import { takeWindow } from "../history/window.js";
import { InMemoryStorage } from "../stores/in-memory-storage.js";
import { InMemoryVectorStore } from "../stores/in-memory-vector-store.js";
import { readTurn, TurnIndex } from "./turn-index.js";
import { wordEmbedder } from "./word-embedder.js";

export interface VectorMemoryOptions {
  /** Without one, turns are matched by the words that they share with the input. */
  embedder?: Embedder;
  /** In this process by default. */
  vectorStore?: VectorStore;
  /** Holds the messages. In this process by default. */
  storage?: Storage;
  /** How many of the newest messages are always shown, in whole turns. 10 by default. */
  maxMessages?: number;
  /** The most older turns to bring back. 4 by default. */
  topK?: number;
  /** The least cosine similarity that brings one back. 0.1 by default. */
  minScore?: number;
  /** Hears of a failed search, after which the newest turns are shown alone. By default it is a process warning. */
  onError?: ErrorListener;
}

/**
 * Shows the model the newest turns and, before them, the session's older turns that are most like the input.
 *
 * @example
 * new VectorMemory({ storage, vectorStore, embedder: openaiEmbedder("text-embedding-3-small") });
 */
export class VectorMemory extends StoredMemory {
  readonly #storage: Storage;
  readonly #index: TurnIndex;
  readonly #topK: number;
  readonly #minScore: number;
  readonly #onError: ErrorListener | undefined;

  constructor(options: VectorMemoryOptions = {}) {
    const {
      embedder = wordEmbedder,
      vectorStore = new InMemoryVectorStore(),
      storage = new InMemoryStorage(),
    } = options;
    const { maxMessages = 10, topK = 4, minScore = 0.1 } = options;
    super({ storage, maxMessages });
    checkCounts("VectorMemory", { topK });
    this.#storage = storage;
    this.#index = new TurnIndex(vectorStore, embedder);
    this.#topK = topK;
    this.#minScore = minScore;
    this.#onError = options.onError;
  }

  override async read(options: MemoryReadOptions): Promise<Message[]> {
    const log = new SessionLog(this.#storage, options);
    // Counted first, so that a turn which arrives in between cannot be shown twice.
    const total = messageCount(await log.newest());
    const recent = await super.read(options);
    const { query, limit, signal } = options;
    if (!query?.trim() || total <= recent.length) return recent;
    try {
      const matches = await this.#index.search(log, options, {
        query,
        before: total - recent.length,
        topK: this.#topK,
      });
      const cursors = matches.filter(({ score }) => score >= this.#minScore).map(({ cursor }) => cursor);
      const turns = await Promise.all(
        cursors.sort((a, b) => a.offset - b.offset).map((cursor) => readTurn(log, cursor)),
      );
      return takeWindow([...turns.flat(), ...recent], { maxMessages: limit });
    } catch (error) {
      if (signal?.aborted) throw abortError(signal);
      report(this.#onError, "A search of older turns failed", error, options);
      return recent;
    }
  }

  override async clear(sessionId?: string, owner?: OwnerScope): Promise<void> {
    // The vectors go first: while the log remains, a clear that failed can find them again.
    for await (const session of listSessions(this.#storage, sessionId, owner))
      await this.#index.remove(session);
    await super.clear(sessionId, owner);
  }
}
