import {
  type MemoryCallOptions,
  type MemoryReadOptions,
  type MemoryWriteOptions,
  type Message,
  type OwnerScope,
  ownerOf,
  type SessionRef,
  type Storage,
  type UserRef,
} from "@keelson/contracts";
import { checkMessages } from "../history/check-messages.js";
import { sessionKey } from "../history/session-keys.js";
import { listSessions, messageCount, type SessionEntry, SessionLog } from "../history/session-log.js";
import { StoredMemory } from "../history/stored-memory.js";
import { narrowWindow, type WindowOptions } from "../history/window.js";
import { extendSummary, stateOf } from "../summary/session-summary.js";
import { eraseSessions } from "../user-data/erase.js";
import type { Background } from "./background.js";
import type { MemoryManagerOptions } from "./options.js";
import type { VectorSource } from "./recall/vector-source.js";
import { userOf } from "./user.js";
import { ChangeFeed } from "./user-index/change-feed.js";

const DEFAULT_MAX_MESSAGES = 50;
const SUMMARY_WORDS = 300;

/** By session, the epoch in which its open turn began. A team's members have managers of their own, and must see it. */
const openTurns = new WeakMap<Storage, Map<string, string>>();

/** A MemoryManager's sessions: stored and summarised, with each change announced in their user's feed. */
export class Sessions {
  readonly stored: StoredMemory;
  readonly #options: MemoryManagerOptions;
  readonly #window: WindowOptions & { maxMessages: number };
  readonly #background: Background;
  readonly #epochs: Map<string, string>;

  constructor(options: MemoryManagerOptions, background: Background) {
    const { maxMessages = DEFAULT_MAX_MESSAGES, maxTokens, countTokens } = options;
    this.stored = new StoredMemory(options);
    this.#options = options;
    this.#window = { maxMessages, maxTokens, countTokens };
    this.#background = background;
    this.#epochs = openTurns.get(options.storage) ?? new Map();
    openTurns.set(options.storage, this.#epochs);
  }

  /** The window, how many messages come before it, and their summary. */
  async load(options: MemoryReadOptions): Promise<{ messages: Message[]; start: number; summary?: string }> {
    const log = this.#log(options);
    const window = narrowWindow(this.#window, options);
    const { newest, summary, load } = await stateOf(log);
    const useSummary = this.#options.summaries !== false;
    const messages = await (useSummary ? load(window) : log.window(window));
    return {
      messages,
      start: messageCount(newest) - messages.length,
      summary: useSummary ? summary?.text : undefined,
    };
  }

  async lock(options: MemoryCallOptions): Promise<() => Promise<void>> {
    const key = sessionKey("epochs", options);
    // Asked during the wait, because a turn that is queued when its user is forgotten was said before that.
    const user = userOf(options);
    const opening = user && this.#feed(user).open();
    opening?.catch(() => {});
    const unlock = await this.stored.lock(options);
    const mark = await opening?.catch(async (error: unknown) => {
      await unlock();
      throw error;
    });
    if (mark) this.#epochs.set(key, mark.epoch);
    return (): Promise<void> => {
      this.#epochs.delete(key);
      return unlock();
    };
  }

  epochOfOpenTurn(session: SessionRef): string | undefined {
    return this.#epochs.get(sessionKey("epochs", session));
  }

  /** Resolves to nothing if the turn was there already, or its user was forgotten while it was open. */
  async append(
    messages: readonly Message[],
    options: MemoryWriteOptions,
  ): Promise<{ entry: SessionEntry; epoch?: string } | undefined> {
    checkMessages(messages);
    if (messages.length === 0) return undefined;
    const { result: entry, epoch } =
      (await this.change(options, (log) => log.append(messages, options))) ?? {};
    if (entry) this.#summarizeLater(entry, options);
    return entry && { entry, epoch };
  }

  /** Runs `write` and announces it. If the user was forgotten meanwhile, it undoes it and resolves to nothing. */
  async change<Result>(
    session: SessionRef,
    write: (log: SessionLog) => Promise<Result>,
  ): Promise<{ result: Result; epoch?: string } | undefined> {
    const { sessionId } = session;
    const user = userOf(session);
    const log = this.#log(session);
    if (!user) return { result: await write(log) };

    const feed = this.#feed(user);
    const began = this.epochOfOpenTurn(session);
    const epoch = (await (began ? feed.newest() : feed.open()))?.epoch;
    if (epoch === undefined || epoch !== (began ?? epoch)) return undefined;
    const result = await write(log);
    const { retentionMs } = this.#options;
    const change = { sessions: [sessionId], expiresAt: retentionMs && Date.now() + retentionMs };
    if (await feed.announce(change, epoch)) return { result, epoch };
    await log.drop();
    // An index that was loaded since the user was forgotten may have seen the write.
    await feed.announce(change);
    return undefined;
  }

  async clear(vectorSources: readonly VectorSource[], sessionId?: string, owner?: OwnerScope): Promise<void> {
    const named = sessionId === undefined ? undefined : [{ ...owner, sessionId }];
    for await (const session of named ?? listSessions(this.#options.storage, undefined, owner)) {
      const user = userOf(session);
      await this.#log(session).drop();
      if (!user) continue;
      await this.#feed(user).announce({ sessions: [session.sessionId] });
      for (const source of vectorSources) await source.remove(user, { session: session.sessionId });
    }
    await eraseSessions(this.#options.storage, sessionId, owner);
  }

  #summarizeLater(entry: SessionEntry, options: MemoryCallOptions): void {
    const { model, summaries = true } = this.#options;
    const { maxMessages, maxTokens, countTokens } = this.#window;
    if (!model || !summaries || (maxTokens === undefined && messageCount(entry) <= maxMessages)) return;

    const { sessionId, keys } = options;
    const about = { task: "summary", ...ownerOf(options), sessionId } as const;
    this.#background.start(about, async () => {
      const log = this.#log(about);
      const state = await stateOf(log);
      const fits =
        state.count <= maxMessages && (!maxTokens || (await state.load(this.#window)).length === state.count);
      if (fits) return;
      // Half goes at once, so that the window's start then stands still, and providers can cache it.
      const keep = {
        maxMessages: Math.ceil(maxMessages / 2),
        maxTokens: maxTokens && maxTokens / 2,
        countTokens,
      };
      const plan = { keep, coverKept: false, maxWords: SUMMARY_WORDS };
      this.#background.spent(await extendSummary(log, state, plan, { model }, { ...about, keys }), about);
    });
  }

  #log(session: SessionRef): SessionLog {
    return new SessionLog(this.#options.storage, session, this.#options.retentionMs);
  }

  #feed(user: UserRef): ChangeFeed {
    return new ChangeFeed(this.#options.storage, user);
  }
}
