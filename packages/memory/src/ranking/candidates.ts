import type { Corpus } from "./corpus.js";
import type { Entry } from "./entry.js";
import type { Ordinals } from "./ordinals.js";
import { NONE } from "./traits.js";
import type { Workspace } from "./workspace.js";

/** How many turns away a word still counts. */
export const REACH = 4;

// The fields of a row.
const PREVIOUS = 0;
const NEXT = 1;
const VOICE = 2;
const ROW = 3;

/** The candidates of one session and day. */
export interface Conversation {
  uses: number;
  score: number;
}

/** The documents that a search scores: those on the shortlist and the turns around them. Each is known by its ordinal. */
export class Candidates {
  readonly ordinals: Ordinals;
  readonly conversations = new Map<string, Conversation>();
  readonly #corpus: Corpus;
  readonly #conversationAt: (Conversation | undefined)[] = [];
  readonly #rows: Int32Array;

  constructor(corpus: Corpus, workspace: Workspace, shortlisted: readonly Entry[]) {
    const { traits } = corpus;
    const { ordinals } = workspace;
    this.#corpus = corpus;
    this.ordinals = ordinals;
    for (const entry of shortlisted) this.#gatherAround(entry);
    const rows = workspace.integers(ROW * ordinals.size);
    for (let ordinal = 0; ordinal < ordinals.size; ordinal++) {
      const slot = ordinals.slotAt(ordinal);
      rows[ROW * ordinal + PREVIOUS] = ordinals.of(traits.previous(slot));
      rows[ROW * ordinal + NEXT] = ordinals.of(traits.next(slot));
      rows[ROW * ordinal + VOICE] = traits.voiceNumber(slot);
    }
    this.#rows = rows;
  }

  /** The ordinal of the turn before it, or `NONE` if that is no candidate. */
  previous(ordinal: number): number {
    return this.#rows[ROW * ordinal + PREVIOUS] ?? NONE;
  }

  next(ordinal: number): number {
    return this.#rows[ROW * ordinal + NEXT] ?? NONE;
  }

  voice(ordinal: number): number {
    return this.#rows[ROW * ordinal + VOICE] ?? NONE;
  }

  /** A memory has none. */
  conversation(ordinal: number): Conversation | undefined {
    return this.#conversationAt[ordinal];
  }

  #gatherAround(entry: Entry): void {
    const { traits } = this.#corpus;
    const { ordinals } = this;
    const conversation = ordinals.has(entry.slot)
      ? this.conversation(ordinals.of(entry.slot))
      : this.#conversationOf(entry);
    let first = entry.slot;
    let count = REACH + 1;
    for (; traits.previous(first) !== NONE && count <= 2 * REACH; count++) first = traits.previous(first);
    for (let slot = first; slot !== NONE && count > 0; slot = traits.next(slot), count--) {
      if (ordinals.has(slot)) continue;
      ordinals.add(slot);
      this.#conversationAt.push(conversation);
    }
  }

  #conversationOf({ conversation: key }: Entry): Conversation | undefined {
    if (key === undefined) return undefined;
    const conversation = this.conversations.get(key) ?? { uses: 0, score: 0 };
    this.conversations.set(key, conversation);
    return conversation;
  }
}
