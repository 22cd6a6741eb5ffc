import type { Corpus } from "./corpus.js";
import { DAY } from "./dates.js";
import { type Entry, isMemory, type RankedDocument } from "./entry.js";
import { firstPosition, timesAsked, timesStated } from "./occurrence.js";
import { lookUp } from "./postings.js";
import type { QueryTerm } from "./query.js";

/** How many turns away a word still counts. */
export const REACH = 4;
/** About how many postings can be read in the time that it takes to look one up. */
const LOOK_UP_COST = 24;

/** The candidates of one session and day. */
interface Conversation {
  uses: number;
  score: number;
}

export class Candidate<Doc extends RankedDocument> {
  previous: Candidate<Doc> | undefined;
  next: Candidate<Doc> | undefined;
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

  readonly entry: Entry<Doc>;
  readonly voice: string | undefined;
  /** A memory has none. */
  readonly conversation: Conversation | undefined;

  constructor(entry: Entry<Doc>, conversation: Conversation | undefined) {
    this.entry = entry;
    this.voice = entry.doc.speaker || entry.doc.role;
    this.conversation = conversation;
  }
}

/** The documents that a search scores. It has the corpus's scratch space until `release`. */
export class Candidates<Doc extends RankedDocument> {
  readonly all: Candidate<Doc>[] = [];
  readonly conversations = new Map<string, Conversation>();
  readonly #corpus: Corpus<Doc>;
  /** By slot, a candidate's place in `all`, counted from 1. */
  readonly #places: Float64Array;

  constructor(corpus: Corpus<Doc>) {
    this.#corpus = corpus;
    this.#places = corpus.scratch;
  }

  /** Takes in the shortlisted documents and the turns around them. */
  gather(shortlisted: readonly Entry<Doc>[]): void {
    for (const entry of shortlisted) {
      const conversation = this.#at(entry.slot)?.conversation ?? this.#conversationOf(entry);
      let first = entry;
      let count = REACH + 1;
      for (; first.previous && count <= 2 * REACH; count++) first = first.previous;
      for (let near: Entry<Doc> | undefined = first; near && count > 0; near = near.next, count--)
        this.#places[near.slot] ||= this.all.push(new Candidate(near, conversation));
    }
    for (const candidate of this.all) {
      candidate.next = candidate.entry.next && this.#at(candidate.entry.next.slot);
      if (candidate.next) candidate.next.previous = candidate;
    }
  }

  /** Those that hold the term, each with its uses and position set. */
  holding({ forms }: QueryTerm): Candidate<Doc>[] {
    for (const { term, share } of forms) {
      for (const shelf of this.#corpus.shelves) {
        const list = shelf.list(term);
        if (list.length > 2 * LOOK_UP_COST * this.all.length)
          for (const candidate of this.all) count(candidate, lookUp(list, candidate.entry.slot), share);
        else
          for (let index = 0; index < list.length; index += 2)
            count(this.#at(list[index] ?? 0), list[index + 1] ?? 0, share);
      }
    }
    // In the order of `all`, since that of the slots must not show, even in how sums are rounded.
    return this.all.filter(({ stated, asked }) => stated + asked > 0);
  }

  release(): void {
    for (const { entry } of this.all) this.#places[entry.slot] = 0;
  }

  #at(slot: number): Candidate<Doc> | undefined {
    const place = this.#places[slot];
    return place ? this.all[place - 1] : undefined;
  }

  #conversationOf(entry: Entry<Doc>): Conversation | undefined {
    if (isMemory(entry)) return undefined;
    const key = `${Math.floor(entry.doc.at / DAY)} ${entry.doc.thread}`;
    const conversation = this.conversations.get(key) ?? { uses: 0, score: 0 };
    this.conversations.set(key, conversation);
    return conversation;
  }
}

function count(candidate: Candidate<RankedDocument> | undefined, occurrence: number, share: number): void {
  if (!candidate || occurrence === 0) return;
  if (candidate.stated + candidate.asked === 0) candidate.position = firstPosition(occurrence);
  candidate.stated += share * timesStated(occurrence);
  candidate.asked += share * timesAsked(occurrence);
}
