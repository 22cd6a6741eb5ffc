import type { Corpus } from "./corpus.js";
import type { Entry } from "./entry.js";
import type { Places } from "./places.js";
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

/** The documents that a search scores: those on the shortlist and the turns around them. Each is known by its place. */
export class Candidates {
  readonly places: Places;
  readonly conversations = new Map<string, Conversation>();
  readonly #corpus: Corpus;
  readonly #conversationAt: (Conversation | undefined)[] = [];
  readonly #rows: Int32Array;

  constructor(corpus: Corpus, workspace: Workspace, shortlisted: readonly Entry[]) {
    const { traits } = corpus;
    const { places } = workspace;
    this.#corpus = corpus;
    this.places = places;
    for (const entry of shortlisted) this.#gatherAround(entry);
    const rows = workspace.integers(ROW * places.size);
    for (let place = 0; place < places.size; place++) {
      const slot = places.slotAt(place);
      rows[ROW * place + PREVIOUS] = places.of(traits.previous(slot));
      rows[ROW * place + NEXT] = places.of(traits.next(slot));
      rows[ROW * place + VOICE] = traits.voiceNumber(slot);
    }
    this.#rows = rows;
  }

  /** The place of the turn before it, or `NONE` if that is no candidate. */
  previous(place: number): number {
    return this.#rows[ROW * place + PREVIOUS] ?? NONE;
  }

  next(place: number): number {
    return this.#rows[ROW * place + NEXT] ?? NONE;
  }

  voice(place: number): number {
    return this.#rows[ROW * place + VOICE] ?? NONE;
  }

  /** A memory has none. */
  conversation(place: number): Conversation | undefined {
    return this.#conversationAt[place];
  }

  #gatherAround(entry: Entry): void {
    const { traits } = this.#corpus;
    const { places } = this;
    const conversation = places.has(entry.slot)
      ? this.conversation(places.of(entry.slot))
      : this.#conversationOf(entry);
    let first = entry.slot;
    let count = REACH + 1;
    for (; traits.previous(first) !== NONE && count <= 2 * REACH; count++) first = traits.previous(first);
    for (let slot = first; slot !== NONE && count > 0; slot = traits.next(slot), count--) {
      if (places.has(slot)) continue;
      places.add(slot);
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
