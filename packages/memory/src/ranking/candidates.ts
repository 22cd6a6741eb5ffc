import type { Corpus } from "./corpus.js";
import { DAY } from "./dates.js";
import type { Entry } from "./entry.js";
import { firstPosition, timesAsked, timesStated } from "./occurrence.js";
import { lookUp } from "./postings.js";
import type { QueryTerm } from "./query.js";
import { NONE } from "./traits.js";

/** How many turns away a word still counts. */
export const REACH = 4;
/** About how many postings can be read in the time that it takes to look one up. */
const LOOK_UP_COST = 24;

/** The candidates of one session and day. */
interface Conversation {
  uses: number;
  score: number;
}

export class Candidate {
  previous: Candidate | undefined;
  next: Candidate | undefined;
  score = 0;
  /** The part of the score that the words of the topic gave, here or nearby. */
  topicScore = 0;
  holdsTopic = false;
  mentionsName = false;
  // Of the term that is being scored.
  stated = 0;
  asked = 0;
  context = 0;
  position = 0;
  // Of the last term that it held.
  lastTerm = -2;
  lastPosition = 0;

  readonly slot: number;
  /** Its index among all the candidates. */
  readonly place: number;
  readonly voice: string;
  /** A memory has none. */
  readonly conversation: Conversation | undefined;

  constructor(slot: number, place: number, voice: string, conversation: Conversation | undefined) {
    this.slot = slot;
    this.place = place;
    this.voice = voice;
    this.conversation = conversation;
  }
}

/** The documents that a search scores. It has the corpus's scratch space until `release`. */
export class Candidates {
  readonly all: Candidate[] = [];
  readonly conversations = new Map<string, Conversation>();
  readonly #corpus: Corpus;
  /** By slot, a candidate's place in `all`, counted from 1. */
  readonly #places: Float64Array;

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
    this.#places = corpus.scratch;
  }

  /** Takes in the shortlisted documents and the turns around them. */
  gather(shortlisted: readonly Entry[]): void {
    const { traits } = this.#corpus;
    const { all } = this;
    for (const entry of shortlisted) {
      const conversation = this.#at(entry.slot)?.conversation ?? this.#conversationOf(entry);
      let first = entry.slot;
      let count = REACH + 1;
      for (; traits.previous(first) !== NONE && count <= 2 * REACH; count++) first = traits.previous(first);
      for (let slot = first; slot !== NONE && count > 0; slot = traits.next(slot), count--)
        this.#places[slot] ||= all.push(new Candidate(slot, all.length, traits.voice(slot), conversation));
    }
    for (const candidate of all) {
      const next = traits.next(candidate.slot);
      candidate.next = next === NONE ? undefined : this.#at(next);
      if (candidate.next) candidate.next.previous = candidate;
    }
  }

  /** Those that hold the term, each with its uses and position set. */
  holding({ forms }: QueryTerm): Candidate[] {
    const holders: Candidate[] = [];
    for (const { term, share } of forms) {
      for (const shelf of this.#corpus.shelves) {
        const list = shelf.list(term);
        if (list.length > 2 * LOOK_UP_COST * this.all.length)
          for (const candidate of this.all) count(candidate, lookUp(list, candidate.slot), share, holders);
        else
          for (let index = 0; index < list.length; index += 2)
            count(this.#at(list[index] ?? 0), list[index + 1] ?? 0, share, holders);
      }
    }
    // In the order of `all`, since that of the slots must not show, even in how sums are rounded.
    return holders.sort((a, b) => a.place - b.place);
  }

  release(): void {
    for (const { slot } of this.all) this.#places[slot] = 0;
  }

  #at(slot: number): Candidate | undefined {
    const place = this.#places[slot];
    return place ? this.all[place - 1] : undefined;
  }

  #conversationOf({ doc }: Entry): Conversation | undefined {
    if (doc.thread === undefined) return undefined;
    const key = `${Math.floor(doc.at / DAY)} ${doc.thread}`;
    const conversation = this.conversations.get(key) ?? { uses: 0, score: 0 };
    this.conversations.set(key, conversation);
    return conversation;
  }
}

function count(
  candidate: Candidate | undefined,
  occurrence: number,
  share: number,
  holders: Candidate[],
): void {
  if (!candidate || occurrence === 0) return;
  if (candidate.stated + candidate.asked === 0) {
    candidate.position = firstPosition(occurrence);
    holders.push(candidate);
  }
  candidate.stated += share * timesStated(occurrence);
  candidate.asked += share * timesAsked(occurrence);
}
