/** The weights of the ranking. */
export const WEIGHTS = {
  /** BM25's `k1` and `b`. */
  saturation: 1,
  lengthNorm: 0.4,
  /** Above 1, it favours rare terms more than BM25 does. */
  rarityPower: 1.25,

  // What a use of a term counts, beside a plain statement of the very word.
  otherSpelling: 0.5,
  asked: 0.5,
  /** A word that only frames the question: "mention", a speaker's name, the words of a date. */
  framing: 0.25,

  // What a term counts in the turns around it.
  toAnswer: 1,
  toOwnLater: 0.25,
  toOthers: 0.2,
  /** For each further turn of the same speaker. */
  fade: 0.75,
  /** The most that a turn gains from its neighbours. A memory has none, and gets this for each term it holds. */
  maxContext: 1,
  /** A term's worth anywhere in the same session on the same day. */
  conversation: 0.15,
  phrase: 0.1,
  date: 1.5,
  /** People tell of an event in the days after it. */
  nearDate: 0.7,
  /** To a turn that only stands near the topic's words, a date that is not past adds at most this share of what they gave. */
  dateOverContext: 0.5,
  /** The most that a date alone scores, as a share of the worst document that holds a word of the topic. */
  dateAlone: 0.9,

  // Factors for a document that is a less likely answer.
  otherSpeaker: 0.5,
  otherRole: 0.6,
  wrongAnswerType: 0.7,
  question: 0.85,
  noSpecifics: 0.85,
  /** The power of a turn's length, as a share of `fullLength` terms. */
  brevityPower: 0.15,
  fullLength: 16,
} as const;

/** How much a term tells that `count` of `size` documents hold. It is well above 0 even if all do. */
export function rarity(count: number, size: number): number {
  return Math.log(2 + size / (count + 0.5)) ** WEIGHTS.rarityPower;
}

export function saturate(uses: number): number {
  return uses / (uses + WEIGHTS.saturation);
}

/** What one use of a term counts in a document of this length. */
export function density(length: number, averageLength: number): number {
  return 1 / (1 - WEIGHTS.lengthNorm + (WEIGHTS.lengthNorm * length) / averageLength);
}

const SUBSTANCE = Array.from(
  { length: WEIGHTS.fullLength },
  (_, length) => ((1 + length) / (1 + WEIGHTS.fullLength)) ** WEIGHTS.brevityPower,
);

/** Below 1 for a turn that is too short to say much. */
export function substance(length: number): number {
  return SUBSTANCE[Math.min(length, WEIGHTS.fullLength)] ?? 1;
}
