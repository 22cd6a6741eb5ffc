import { analyze } from "./analyze.js";
import { DAY, readDates } from "./dates.js";
import { Cue } from "./english.js";
import { type Entry, newestFirst, type RankedDocument } from "./entry.js";
import { fingerprintOf } from "./fingerprint.js";
import { withUse } from "./occurrence.js";
import { Postings } from "./postings.js";
import { NONE, Traits } from "./traits.js";
import { Workspace } from "./workspace.js";

const MAX_DOCUMENT_LENGTH = 20_000;
/** A longer period that a text speaks of is filed under this many of its first days. */
const MAX_DAYS_FILED = 7;

// Measured on V8, with each object's share of the maps and arrays that hold it.
const BYTES = {
  empty: 5000,
  entry: 116,
  thread: 45,
  conversation: 60,
  period: 130,
  sortedSlot: 10,
  sortedList: 150,
};

/** The documents of an index and their postings. What is removed leaves waste, which only a new corpus sheds. */
export class Corpus<Doc extends RankedDocument = RankedDocument> {
  /** By slot, with gaps where documents were removed. */
  readonly entries: (Entry<Doc> | undefined)[] = [];
  readonly traits = new Traits();
  // Apart, so that a word that fills the turns doesn't hide the few memories that hold it.
  readonly turns = new Postings();
  readonly memories = new Postings();
  readonly shelves = [this.turns, this.memories];
  readonly #byKey = new Map<string, Entry<Doc>>();
  readonly #lastOfThread = new Map<string, number>();
  readonly #byAge = new Map<string, { slots: number[]; read: number }>();
  readonly #workspace = new Workspace();
  #totalLength = 0;
  #waste = 0;
  #otherBytes = BYTES.empty;

  get size(): number {
    return this.#byKey.size;
  }

  get averageLength(): number {
    return this.#totalLength / this.size || 1;
  }

  get isMostlyWaste(): boolean {
    return this.#waste > this.#totalLength + this.size;
  }

  get bytes(): number {
    const documents = BYTES.entry * this.size + BYTES.thread * this.#lastOfThread.size;
    const arrays = this.traits.bytes + this.turns.bytes + this.memories.bytes + this.#workspace.bytes;
    return documents + arrays + this.#otherBytes;
  }

  /** Empty, and the caller's until the next call. */
  workspace(): Workspace {
    this.#workspace.reset(this.entries.length);
    return this.#workspace;
  }

  count(term: string): number {
    return this.turns.count(term) + this.memories.count(term);
  }

  add(doc: Doc): void {
    const { occurrences, length, cues, periods } = describe(doc);
    const previous = doc.thread === undefined ? undefined : this.#lastOfThread.get(doc.thread);
    const slot = this.entries.length;
    const entry: Entry<Doc> = {
      doc,
      slot,
      conversation: this.#conversationOf(doc, previous),
      fingerprint: fingerprintOf(doc.text),
      periods,
    };
    this.entries.push(entry);
    this.traits.add(slot, doc, length, cues, previous ?? NONE);
    this.#byKey.set(doc.key, entry);
    if (doc.thread !== undefined) this.#lastOfThread.set(doc.thread, slot);
    const shelf = this.#shelfOf(doc);
    for (const [term, occurrence] of occurrences) shelf.add(term, slot, occurrence);
    this.#totalLength += length;
    this.#otherBytes += BYTES.period * (periods?.length ?? 0);
  }

  remove(key: string): void {
    const entry = this.#byKey.get(key);
    if (!entry) return;
    const { doc, slot } = entry;
    const length = this.traits.length(slot);
    const previous = this.traits.previous(slot);
    if (doc.thread !== undefined && this.traits.next(slot) === NONE) {
      if (previous === NONE) this.#lastOfThread.delete(doc.thread);
      else this.#lastOfThread.set(doc.thread, previous);
    }
    this.entries[slot] = undefined;
    this.traits.remove(slot);
    this.#byKey.delete(key);
    for (const term of describe(doc).occurrences.keys()) this.#shelfOf(doc).discount(term);
    this.#totalLength -= length;
    this.#waste += length + 1;
    this.#otherBytes -= BYTES.period * (entry.periods?.length ?? 0);
  }

  /** The newest documents with `term` that are wanted. Only those added since the last call are sorted. */
  newest(shelf: Postings, term: string, limit: number, wants: (entry: Entry<Doc>) => boolean): Entry<Doc>[] {
    const slots = this.#oldestFirst(shelf, term);
    const found: Entry<Doc>[] = [];
    for (let index = slots.length - 1; index >= 0 && found.length < limit; index--) {
      const entry = this.entries[slots[index] ?? -1];
      if (entry && wants(entry)) found.push(entry);
    }
    return found;
  }

  #oldestFirst(shelf: Postings, term: string): readonly number[] {
    if (shelf.count(term) === 0) return [];
    const key = `${this.shelves.indexOf(shelf)}${term}`;
    const sorted = this.#byAge.get(key) ?? { slots: [], read: 0 };
    const { slots, read } = sorted;
    const list = shelf.list(term).slots;
    if (read === list.length) return slots;
    const tail: Entry[] = [];
    for (let index = read; index < list.length; index++) {
      const entry = this.entries[list[index] ?? -1];
      if (entry) tail.push(entry);
    }
    // New documents are nearly always the newest, so few of the sorted ones need sorting again.
    const oldest = tail.sort(newestFirst).at(-1);
    while (oldest && slots.length > 0) {
      const last = this.entries[slots.at(-1) ?? -1];
      if (last && newestFirst(oldest, last) < 0) break;
      slots.pop();
      if (last) tail.push(last);
    }
    for (const { slot } of tail.sort(newestFirst).reverse()) slots.push(slot);
    this.#otherBytes += (read ? 0 : BYTES.sortedList) + BYTES.sortedSlot * (list.length - read);
    sorted.read = list.length;
    this.#byAge.set(key, sorted);
    return slots;
  }

  /** The turns of a day share one string. */
  #conversationOf({ thread, at }: Doc, previous: number | undefined): string | undefined {
    if (thread === undefined) return undefined;
    const conversation = `${Math.floor(at / DAY)} ${thread}`;
    const known = previous === undefined ? undefined : this.entries[previous]?.conversation;
    if (conversation === known) return known;
    this.#otherBytes += BYTES.conversation + conversation.length;
    return conversation;
  }

  #shelfOf(doc: Doc): Postings {
    return doc.thread === undefined ? this.memories : this.turns;
  }
}

/** The term under which a day's documents are filed. No text gives a term that starts with "#" or "@". */
export function dayTerm(time: number): string {
  return `#${Math.floor(time / DAY)}`;
}

/** The term under which the turns of everyone with `word` in their name are filed. */
export function speakerTerm(word: string): string {
  return `@${word}`;
}

export function wordsOfName(name: string): string[] {
  // One letter or character is too little to go by.
  return analyze(name.slice(0, 100)).terms.filter((term) => term.length > 1);
}

interface Description extends Pick<Entry, "periods"> {
  occurrences: Map<string, number>;
  length: number;
  cues: number;
}

function describe({ text: whole, at, speaker }: RankedDocument): Description {
  const text = whole.slice(0, MAX_DOCUMENT_LENGTH);
  const { terms, asked, cues } = analyze(text);
  const occurrences = new Map<string, number>();
  for (let position = 0; position < terms.length; position++) {
    const term = terms[position] ?? "";
    occurrences.set(term, withUse(occurrences.get(term) ?? 0, position, asked[position] === true));
  }
  const once = withUse(0, 0, false);
  const periods = cues & (Cue.time | Cue.number) ? readDates(text, at).periods : [];
  occurrences.set(dayTerm(at), once);
  for (const { start, end } of periods)
    for (let time = start; time < Math.min(end, start + MAX_DAYS_FILED * DAY); time += DAY)
      occurrences.set(dayTerm(time), once);
  if (speaker) for (const word of wordsOfName(speaker)) occurrences.set(speakerTerm(word), once);
  // The copy has no spare room.
  return {
    occurrences,
    length: terms.length,
    cues,
    periods: periods.length > 0 ? periods.slice() : undefined,
  };
}
