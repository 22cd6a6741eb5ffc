import {
  abortError,
  type CallOptions,
  checkId,
  type HistoryPage,
  isKeelsonError,
  KeelsonError,
  type MemoryCallOptions,
  type MemoryEntry,
  type MemoryProvider,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type Message,
  ModelError,
  type OwnerScope,
  ownerOf,
  ownerSegment,
  type SessionRef,
  type Storage,
  type Tool,
  type Usage,
  type UserRef,
} from "@keelson/contracts";
import { StoredGraphStore } from "../graph/stored-graph-store.js";
import { estimateTokens } from "../history/window.js";
import { eraseUser } from "../user-data/erase.js";
import { Background } from "./background.js";
import { type ContextLines, renderContext } from "./context/budget.js";
import { type ContextRequest, gatherContext } from "./context/gather.js";
import { Extractor } from "./extraction/extractor.js";
import { enqueueExtraction, excludingOthers, type QueuedExtraction } from "./extraction/queued.js";
import { ItemRecords } from "./items/item-records.js";
import { ItemWriter, type Stores } from "./items/item-writer.js";
import { checkLimit, type ListOptions, listItems, type MemoryPage } from "./items/list-items.js";
import {
  checkDetails,
  type MemoryDetails,
  type MemoryItem,
  type MemoryKind,
  type MemorySource,
} from "./items/memory-item.js";
import { checkOptions, enabledKinds, type MemoryManagerOptions } from "./options.js";
import { Recall } from "./recall/recall.js";
import { type RecallResult, type RecallSource, toResult } from "./recall/results.js";
import { epochOfRun, noteEpoch, parentOf } from "./run-epochs.js";
import { Sessions } from "./sessions.js";
import { memoryTools } from "./tools.js";
import {
  checkTranscript,
  importInto,
  type Transcript,
  type TranscriptMessage,
  transcriptsOf,
} from "./transcripts.js";
import { checkUser, userOf } from "./user.js";
import { ChangeFeed } from "./user-index/change-feed.js";
import type { Document } from "./user-index/documents.js";
import { IndexCache } from "./user-index/index-cache.js";
import type * as views from "./views.js";

type Call = Pick<CallOptions, "signal" | "keys">;

export interface ContextOptions extends Partial<SessionRef>, Call {
  /** What the user has just said. Without it, the newest memories stand in for the relevant ones. */
  input?: string;
  /** A user's memory is shared by all agents on a storage, so this changes nothing. */
  agentName?: string;
}

export interface RememberOptions extends UserRef {
  /** The id of a memory that this one supersedes. */
  replaces?: string;
  source?: MemorySource;
  /** The run that it is for. Nothing is kept if the user has been forgotten since that began. */
  runId?: string;
}

export interface RecallOptions extends OwnerScope, Call {
  /** 10 by default. */
  topK?: number;
  /** All by default. */
  sources?: readonly RecallSource[];
}

export interface ForgetOptions extends UserRef {
  /** Only the memory with this id, of whatever kind. */
  factId?: string;
  /** Only this session's messages. */
  sessionId?: string;
}

/**
 * Sessions, their summaries, and what is known about each user across them, on one Storage.
 *
 * @example
 * const memory = new MemoryManager({ storage });
 * await memory.remember("User prefers dark mode", { userId });
 * const [best] = await memory.recall("dark mode preference", { userId });
 */
export class MemoryManager implements MemoryProvider {
  readonly keysByOrg: boolean = true;
  /** `remember` and `recall`, if the `tools` option is on. An agent with this memory adds them to its own. */
  readonly tools: readonly Tool[];
  /** Where its sessions are. The name keeps clear of a subclass's own fields. @internal */
  readonly "~storage": Storage;
  readonly #options: MemoryManagerOptions;
  readonly #kinds: readonly MemoryKind[];
  readonly #background: Background;
  readonly #sessions: Sessions;
  readonly #recall: Recall;
  readonly #stores: Stores;
  readonly #extractor: Extractor | undefined;

  constructor(options: MemoryManagerOptions) {
    const { storage, model, graph } = options;
    const background = new Background(options);
    this.#sessions = new Sessions(options, background);
    checkOptions(options);
    const kinds = enabledKinds(options);
    const recall = new Recall(options, background);
    const stores: Stores = {
      storage,
      indexes: IndexCache.of(storage, options.maxCacheBytes),
      graph: graph ? (graph !== true && graph.store) || new StoredGraphStore({ storage }) : undefined,
      vectorSources: recall.vectorSources,
    };
    this["~storage"] = storage;
    this.#options = options;
    this.#kinds = kinds;
    this.#background = background;
    this.#recall = recall;
    this.#stores = stores;
    this.#extractor =
      model && kinds.length > 0 ? new Extractor({ model, kinds, stores, recall, background }) : undefined;
    this.tools = options.tools ? memoryTools(this) : [];
  }

  /** All the tokens that extraction, summaries and embeddings have spent through this object. */
  get usage(): Usage {
    return this.#background.usage;
  }

  /** The text that goes into the system prompt, after the instructions. It is empty if there is nothing to say. */
  async buildContext(options: ContextOptions): Promise<string> {
    const { sessionId, input = "", signal, keys } = options;
    const session =
      sessionId === undefined ? undefined : await this.#sessions.load({ ...ownerOf(options), sessionId });
    return this.#context(userOf(options), session?.summary, {
      input,
      sessionId,
      windowStart: session?.start ?? 0,
      signal,
      keys,
    });
  }

  /** Stores a finished turn, and starts learning from it in the background. An agent does this by itself. */
  async afterRun({
    messages,
    ...options
  }: MemoryWriteOptions & { messages: readonly Message[] }): Promise<void> {
    const { sessionId, keys } = options;
    const user = userOf(options);
    const { entry, epoch } = (await this.#sessions.append(messages, options)) ?? {};
    const extractor = this.#extractor;
    if (!entry || !epoch || !user || !extractor) return;
    const job = { ...user, sessionId, epoch, turn: { position: entry.position, id: entry.id } };
    const { queue, storage } = this.#options;
    this.#background.start({ task: "extraction", ...job }, async () => {
      if (!queue) return extractor.run({ ...job, keys });
      // The keys are never stored, so they cannot follow the job to another process.
      if (keys || !(await enqueueExtraction(queue, job, options.agentName)))
        await excludingOthers(storage, user, () => extractor.run({ ...job, keys }));
    });
  }

  /** Does a job that a manager with a `queue` has added. A failure goes to `onError`, and is thrown if it may pass. */
  async extractQueued(job: QueuedExtraction): Promise<void> {
    try {
      const extract = async (): Promise<void> => this.#extractor?.run({ ...job, keys: undefined });
      await this.#background.track(excludingOthers(this.#options.storage, job, extract));
    } catch (error) {
      this.#background.failed(error, { task: "extraction", ...job });
      if (isKeelsonError(error, "storage_unavailable") || (error instanceof ModelError && error.retryable))
        throw error;
    }
  }

  /** Resolves once the background work has ended. Call it before closing the storage. */
  drain(): Promise<void> {
    return this.#background.drain();
  }

  /** Stores a fact, or any kind of memory given as its fields. A duplicate merges with the one that is there. */
  async remember(memory: string | MemoryDetails, options: RememberOptions): Promise<MemoryItem> {
    const user = checkUser(options);
    const { replaces, source, runId } = options;
    const details = checkDetails(typeof memory === "string" ? { kind: "fact", content: memory } : memory);
    if (replaces !== undefined && !(await new ItemRecords(this.#stores.storage, user).get(replaces))) {
      throw new KeelsonError("not_found", "There is no memory with the id given as `replaces`.");
    }
    const draft = {
      details,
      sources: source ? [source] : [],
      replaces: replaces === undefined ? [] : [replaces],
    };
    const epoch = this.#epochOf(user, runId, source?.sessionId);
    const [item] = (await new ItemWriter(this.#stores, user).save([draft], { epoch })) ?? [];
    if (!item) throw new KeelsonError("conflict", "The user was forgotten meanwhile, so nothing was kept.");
    return item;
  }

  /** The user's past turns and current memories that bear on `query`, best first. With no user there are none. */
  async recall(query: string, options: RecallOptions = {}): Promise<RecallResult[]> {
    const { topK = 10, sources, signal, keys } = options;
    if (typeof query !== "string") throw new KeelsonError("invalid_input", "The query must be a string.");
    const filter = sources && (({ item }: Document): boolean => sources.includes(item?.kind ?? "turn"));
    const search = { topK: checkLimit("topK", topK), filter };
    const user = userOf(options);
    const index = user && (await this.#stores.indexes.get(user));
    const [hits = []] = index ? await this.#recall.run(index, query, [search], { signal, keys }) : [];
    return hits.map(toResult);
  }

  /** Removes one memory, one session or, given a user alone, everything. For a memory, it resolves to whether it was there. */
  async forget(options: ForgetOptions): Promise<boolean> {
    const user = checkUser(options);
    const [scope, ...more] = Object.keys(options).filter((key) => key !== "userId" && key !== "orgId");
    // A misspelt or undefined id must not turn into "everything".
    if (scope === undefined) await this.#forgetUser(user);
    else if (more.length > 0 || (scope !== "factId" && scope !== "sessionId")) {
      throw new KeelsonError(
        "invalid_input",
        "forget takes a userId, perhaps an orgId, and at most one of factId and sessionId.",
      );
    } else if (scope === "sessionId") await this.clear(checkId(scope, options.sessionId), user);
    else return new ItemWriter(this.#stores, user).remove(checkId(scope, options.factId));
    return true;
  }

  /** Whether the user has been forgotten since this run began. A tool that stores data asks once it has written. */
  async wasForgotten(run: Partial<SessionRef> & { runId: string; signal?: AbortSignal }): Promise<boolean> {
    const user = userOf(run);
    const began = user && this.#epochOf(user, run.runId, run.sessionId);
    // A run that was stopped may have ended without waiting for its tool, and left no note of its epoch.
    if (!user || (!began && !run.signal?.aborted)) return false;
    const epoch = (await new ChangeFeed(this["~storage"], user).newest())?.epoch;
    return epoch === undefined || epoch !== (began ?? epoch);
  }

  /** A page of the user's memories, newest first. */
  async list(options: ListOptions & UserRef): Promise<MemoryPage> {
    const index = await this.#stores.indexes.get(checkUser(options));
    return listItems(index?.documents.items() ?? [], options);
  }

  /** Changes the fields of a memory that was wrong. It keeps its id, and the old words are gone. */
  async correct(id: string, changes: Readonly<Record<string, unknown>>, user: UserRef): Promise<MemoryItem> {
    return new ItemWriter(this.#stores, checkUser(user)).correct(id, changes);
  }

  /** All of a user's memories and sessions. Each session is in the form that `importTranscript` takes. */
  async export(options: UserRef): Promise<{ memories: MemoryItem[]; sessions: Transcript[] }> {
    const user = checkUser(options);
    const { memories } = await this.list({ ...user, superseded: true, limit: Infinity });
    return { memories, sessions: await transcriptsOf(this.#stores.storage, user) };
  }

  /** Appends an existing conversation to a session, with no model call. Resolves to how many messages were new. */
  async importTranscript({
    sessionId,
    messages,
    ...owner
  }: SessionRef & { messages: readonly TranscriptMessage[] }): Promise<number> {
    const checked = checkTranscript(messages);
    const session = { ...ownerOf(owner), sessionId };
    const unlock = await this.lock(session);
    const imported = await this.#sessions.change(session, (log) => importInto(log, checked)).finally(unlock);
    return imported?.result ?? 0;
  }

  getUserFacts(): views.UserFacts | null {
    return this.#view("fact", (getFacts) => ({ getFacts }));
  }

  getUserProfile(): views.UserProfile | null {
    return this.#view("profile", (list) => ({
      getProfile: async (user): Promise<Record<string, string>> =>
        Object.fromEntries((await list(user)).reverse().map(({ field, value }) => [field, value])),
    }));
  }

  getEntityMemory(): views.EntityMemory | null {
    return this.#view("entity", (listEntities) => ({ listEntities }));
  }

  getDecisionLog(): views.DecisionLog | null {
    return this.#view("decision", (listDecisions) => ({ listDecisions }));
  }

  getLearnings(): views.Learnings | null {
    return this.#view("learning", (listLearnings) => ({ listLearnings }));
  }

  getGraphMemory(): views.GraphMemory | null {
    return this.#view("relation", (listRelations) => ({ listRelations }));
  }

  getProcedures(): views.Procedures | null {
    return this.#view("procedure", (listProcedures) => ({ listProcedures }));
  }

  /** The context as a system message, and then the session's window. */
  async read(options: MemoryReadOptions): Promise<Message[]> {
    const { sessionId, query: input = "", signal, keys } = options;
    const { messages, start, summary } = await this.#sessions.load(options);
    const content = await this.#context(userOf(options), summary, {
      input,
      sessionId,
      windowStart: start,
      priorMessages: options.priorMessages,
      signal,
      keys,
    });
    return content ? [{ role: "system", content }, ...messages] : messages;
  }

  write(messages: readonly Message[], options: MemoryWriteOptions): Promise<void> {
    return this.afterRun({ ...options, messages });
  }

  /** Removes sessions. What was learnt from them stays until `forget` removes it. */
  clear(sessionId?: string, owner?: OwnerScope): Promise<void> {
    return this.#sessions.clear(this.#stores.vectorSources, sessionId, owner);
  }

  entries(sessionId?: string, owner?: OwnerScope): Promise<MemoryEntry[]> {
    return this.#sessions.stored.entries(sessionId, owner);
  }

  page(
    options: SessionRef & { cursor?: string; limit: number; withOrigins?: boolean },
  ): Promise<HistoryPage> {
    return this.#sessions.stored.page(options);
  }

  revision(session: SessionRef): Promise<string> {
    return this.#sessions.stored.revision(session);
  }

  lock(options: MemoryCallOptions): Promise<() => Promise<void>> {
    return this.#sessions.lock(options);
  }

  /**
   * Call as a run begins that may `remember` with no turn open here, and call the result as it ends.
   * @internal
   */
  async watchRun(run: SessionRef & { runId: string }): Promise<(() => void) | undefined> {
    const user = userOf(run);
    // For a child, the turn that is open on its session is its parent's.
    if (!user || this.#epochOf(user, parentOf(run.runId), parentOf(run.runId) && run.sessionId))
      return undefined;
    return noteEpoch(this["~storage"], user, run.runId);
  }

  #epochOf(user: UserRef, runId: string | undefined, sessionId: string | undefined): string | undefined {
    const ofRun = epochOfRun(this["~storage"], user, runId);
    return (
      ofRun ?? (sessionId === undefined ? undefined : this.#sessions.epochOfOpenTurn({ ...user, sessionId }))
    );
  }

  async #forgetUser(user: UserRef): Promise<void> {
    const { storage, indexes, graph, vectorSources } = this.#stores;
    await eraseUser(storage, user);
    await indexes.forget(user);
    await graph?.delete(ownerSegment(user));
    for (const source of vectorSources) await source.remove(user);
  }

  async #context(
    user: UserRef | undefined,
    summary: string | undefined,
    request: ContextRequest,
  ): Promise<string> {
    const { contextBudget = {}, countTokens = estimateTokens } = this.#options;
    const known = user ? await this.#known(user, request) : {};
    return renderContext({ ...known, summaries: summary ? [summary] : [] }, contextBudget, countTokens);
  }

  async #known(user: UserRef, request: ContextRequest): Promise<ContextLines> {
    const { recall: showsTurns = true, tools } = this.#options;
    if (!showsTurns && !tools && this.#kinds.length === 0) return {};
    // `remember` stores facts whether or not they are extracted.
    const kinds = [...new Set<MemoryKind>(["fact", ...this.#kinds])];
    try {
      const index = await this.#stores.indexes.get(user);
      const sources = { recall: this.#recall, graph: this.#stores.graph, kinds, showsTurns };
      return index ? await gatherContext(index, sources, request) : {};
    } catch (error) {
      if (request.signal?.aborted) throw abortError(request.signal);
      // An answer from the session alone is better than none.
      this.#background.failed(error, { task: "recall", ...user, sessionId: request.sessionId });
      return {};
    }
  }

  #view<Kind extends MemoryKind, View>(
    kind: Kind,
    create: (list: views.ItemLister<Kind>) => View,
  ): View | null {
    if (!this.#kinds.includes(kind)) return null;
    return create(async (who) => {
      const user = checkUser(typeof who === "string" ? { userId: who } : who);
      return (await this.list({ ...user, kind, limit: Infinity })).memories as MemoryItem<Kind>[];
    });
  }
}
