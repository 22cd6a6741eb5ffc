import type { Caller } from "./caller.js";
import type { Message } from "./messages.js";
import type { CallOptions } from "./model.js";
import type { OwnerScope } from "./storage-layout.js";
import type { Usage } from "./usage.js";

/** The same `sessionId` under two owners names two sessions, so a provider must key its data by both. */
export interface SessionRef extends OwnerScope {
  sessionId: string;
}

/** `signal` and `keys` are for providers that call a model of their own. A `write` appends even if `signal` has fired. */
export interface MemoryCallOptions extends SessionRef, Caller, Pick<CallOptions, "signal" | "keys"> {}

export interface MemoryReadOptions extends MemoryCallOptions {
  /** Narrows the window to this many messages. The newest turn comes whole even if it has more. */
  limit?: number;
  /** The limit for a provider that was configured with no window of its own. */
  defaultLimit?: number;
  /** The input about to be answered, for providers that choose by relevance. */
  query?: string;
  /** The conversation that the model is shown in place of the window, and so need not be reminded of. */
  priorMessages?: readonly Message[];
}

export interface MemoryWriteOptions extends MemoryCallOptions {
  agentName?: string;
  /**
   * Makes the write safe to repeat: a turn that was already committed under `id` is not added again.
   * `startedAt`, in milliseconds since 1970, must be the same each time. It bounds the search.
   */
  turn?: { id: string; startedAt: number };
}

export interface MemoryWriteResult {
  /** What the provider spent on a model of its own, such as for a summary. */
  usage?: Usage;
}

export interface MemoryEntry extends SessionRef {
  messages: Message[];
  metadata: { agentName?: string };
}

export interface HistoryPage {
  messages: Message[];
  /** If they were asked for and are kept: each message's id and time. A turn's ids are `<turn.id>:<index>`. */
  origins?: { id: string; at: number }[];
  /** Present when more may follow. */
  nextCursor?: string;
}

/** Conversation history. A turn is a user message and all that follows it up to the next one. */
export interface MemoryProvider {
  /** Says that it keys its data by `orgId` too. One that does not is given the organisation as part of `userId`. */
  readonly keysByOrg?: boolean;
  /** The history to show a model, oldest first. It is only ever cut between turns. */
  read(options: MemoryReadOptions): Promise<Message[]>;
  /** Appends `messages`: all of them or none. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most providers have nothing to report
  write(messages: readonly Message[], options: MemoryWriteOptions): Promise<MemoryWriteResult | void>;
  /** Removes one session, or all of an owner's. With no arguments at all, it removes every owner's. */
  clear?(sessionId?: string, owner?: OwnerScope): Promise<void>;
  /** All that is kept of the sessions that `clear` would remove. One with tiers lists a session for each. */
  entries?(sessionId?: string, owner?: OwnerScope): Promise<MemoryEntry[]>;
  /** All that is kept of a session, oldest first, `limit` messages at a time. */
  page?(
    options: SessionRef & { cursor?: string; limit: number; withOrigins?: boolean },
  ): Promise<HistoryPage>;
  /** Changes whenever any process changes the session, so that a cache can check itself. Empty if there is none. */
  revision?(session: SessionRef): Promise<string>;
  /**
   * Waits until no caller, in any process, has a turn open on the session, and resolves to the function that
   * ends this one, which must not throw. Without it, turns are kept apart within one process only.
   */
  lock?(options: MemoryCallOptions): Promise<() => Promise<void>>;
}

/** `owner` as `provider` must be given it, so that one which knows nothing of organisations keeps them apart. @internal */
export function ownerFor<Owner extends OwnerScope>(
  provider: Pick<MemoryProvider, "keysByOrg">,
  owner: Owner,
): Owner {
  const { userId = "", orgId } = owner;
  if (orgId === undefined || provider.keysByOrg) return owner;
  return { ...owner, userId: `org[${orgId.replace(/[\\\]]/g, "\\$&")}]:${userId}` };
}
