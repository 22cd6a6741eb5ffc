import type { RankedDocument } from "./entry.js";
import { grown } from "./grown.js";

/** Stands for the slot before a thread's first turn, and after its last. */
export const NONE = -1;

// The fields of a row.
const LENGTH = 0;
const FLAGS = 1;
const PREVIOUS = 2;
const NEXT = 3;
const ROW = 4;

// In the flags, above the cues. The number of the voice fills the rest.
const CUES = (1 << 5) - 1;
const IS_MEMORY = 1 << 5;
const HAS_SPEAKER = 1 << 6;
const VOICE_SHIFT = 7;

const INITIAL_ROWS = 16;
const BYTES_A_VOICE = 80;

/**
 * By slot, what a search asks of every document that it meets. The rows share one array, since
 * reaching objects that lie all over the heap would take a search longer than scoring them.
 */
export class Traits {
  #rows = new Int32Array(ROW * INITIAL_ROWS);
  readonly #voices: string[] = [];
  readonly #voiceNumbers = new Map<string, number>();

  get bytes(): number {
    return this.#rows.byteLength + BYTES_A_VOICE * this.#voices.length;
  }

  /** `slot` is the next that is free, and `previous` that of the turn before it. */
  add(slot: number, doc: RankedDocument, length: number, cues: number, previous: number): void {
    if (ROW * slot === this.#rows.length) this.#rows = grown(this.#rows, ROW * Math.ceil(1.5 * slot));
    const kind = (doc.thread === undefined ? IS_MEMORY : 0) | (doc.speaker ? HAS_SPEAKER : 0);
    const voice = this.#numberOf(doc.speaker || doc.role || "");
    this.#rows[ROW * slot + LENGTH] = length;
    this.#rows[ROW * slot + FLAGS] = cues | kind | (voice << VOICE_SHIFT);
    this.#link(previous, slot);
    this.#link(slot, NONE);
  }

  remove(slot: number): void {
    this.#rows[ROW * slot + LENGTH] = -1;
    this.#link(this.previous(slot), this.next(slot));
  }

  /** How many terms it has, or -1 if it was removed. */
  length(slot: number): number {
    return this.#field(slot, LENGTH);
  }

  /** Writes the length of each. With nothing else in the loop, the processor waits for many rows at once. */
  readLengths(slots: Int32Array, lengths: Int32Array): void {
    for (let index = 0; index < slots.length; index++) lengths[index] = this.length(slots[index] ?? 0);
  }

  cues(slot: number): number {
    return this.#field(slot, FLAGS) & CUES;
  }

  isMemory(slot: number): boolean {
    return (this.#field(slot, FLAGS) & IS_MEMORY) !== 0;
  }

  hasSpeaker(slot: number): boolean {
    return (this.#field(slot, FLAGS) & HAS_SPEAKER) !== 0;
  }

  /** Its speaker or, if it has none, its role. */
  voice(slot: number): string {
    return this.#voices[this.voiceNumber(slot)] ?? "";
  }

  voiceNumber(slot: number): number {
    return this.#field(slot, FLAGS) >>> VOICE_SHIFT;
  }

  previous(slot: number): number {
    return this.#field(slot, PREVIOUS);
  }

  next(slot: number): number {
    return this.#field(slot, NEXT);
  }

  #field(slot: number, field: number): number {
    return this.#rows[ROW * slot + field] ?? 0;
  }

  #link(earlier: number, later: number): void {
    if (earlier !== NONE) this.#rows[ROW * earlier + NEXT] = later;
    if (later !== NONE) this.#rows[ROW * later + PREVIOUS] = earlier;
  }

  #numberOf(voice: string): number {
    const number = this.#voiceNumbers.get(voice) ?? this.#voices.push(voice) - 1;
    this.#voiceNumbers.set(voice, number);
    return number;
  }
}
