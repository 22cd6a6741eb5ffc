import { analyze } from "./analyze.js";
import { type Corpus, speakerTerm, wordsOfName } from "./corpus.js";
import { readDates } from "./dates.js";
import { Cue } from "./english.js";
import { otherSpellings } from "./spellings.js";
import { Timeframe } from "./timeframe.js";
import type { Traits } from "./traits.js";
import { rarity, substance, WEIGHTS } from "./weights.js";
import { isWord } from "./word-groups.js";

const MAX_QUERY_LENGTH = 4000;
/** The weightiest are kept. */
const MAX_TERMS = 32;
/** A longer query has words enough without other spellings. */
const MAX_TERMS_TO_RESPELL = 16;

/** As stems. */
const FRAMING = new Set(
  "kind type sort say tell talk mention discuss describ rememb remind recal recent happen chat convers summar summari recap".split(
    " ",
  ),
);
/** In "what did we work on yesterday", the verb only asks what went on. */
const VERB_OF_QUESTION =
  /\b(?:what|where|who) (?:did|have|had|was|were) (?:i|we|you|u) (?:been )?([a-z]{1,20})/i;
const ANSWER_TYPES: readonly (readonly [RegExp, number])[] = [
  [/(?:^|[,.?!] )when\b|\bhow long\b|\b(?:what|which) (?:year|month|day|date)\b/i, Cue.time],
  [/\bhow (?:many|much|old|long|far)\b|\bwhat time\b/i, Cue.number],
  [/(?:^|[,.?!] )(?:where|who|which)\b|\b(?:names?|called)\b/i, Cue.name],
];
const ASKS_WHAT_ASSISTANT_SAID =
  /\b(?:did|have|had) (?:you|u)\b|\b(?:you|u) (?:said|told|gave|wrote|made|sent|[a-z]{3,12}ed)\b|\byour\b/i;

export interface QueryTerm {
  /** The word and its other spellings, as far as the corpus has them, with what a use of each counts. */
  readonly forms: readonly { readonly term: string; readonly share: number }[];
  readonly weight: number;
  /** Whether it is part of a speaker's name. */
  readonly isName: boolean;
  /** Whether it says what the query is about, so that a date alone must not outweigh it. */
  readonly isTopic: boolean;
}

/** What a query asks of a corpus. */
export class Query {
  /** In the order of the text. */
  readonly terms: readonly QueryTerm[];
  readonly timeframe: Timeframe | undefined;
  /** Of all its terms, also those that no document holds. */
  readonly totalWeight: number;
  /** Whether any document holds a word of its topic. */
  readonly hasTopic: boolean;
  /** Whether it says "I" or "my". */
  readonly isAboutSelf: boolean;
  readonly #traits: Traits;
  readonly #names: readonly string[];
  readonly #role: "user" | "assistant" | undefined;
  readonly #answerCues: number = 0;
  readonly #isNamed = new Map<string, boolean>();

  constructor(corpus: Corpus, whole: string, now: number) {
    this.#traits = corpus.traits;
    const text = whole.slice(0, MAX_QUERY_LENGTH).trim();
    const { terms, cues } = analyze(text);
    const dates = cues & (Cue.time | Cue.number) ? readDates(text, now) : undefined;
    this.timeframe = dates?.periods.length ? new Timeframe(corpus, dates.periods, now) : undefined;
    const words = [...new Set(terms)];
    this.#names = words.filter((word) => corpus.count(speakerTerm(word)) > 0);
    const subject = new Set(
      (dates?.periods.length ? analyze(dates.rest).terms : words).filter(
        (word) => !FRAMING.has(word) && !this.#names.includes(word),
      ),
    );

    const [verb] = this.timeframe ? analyze(VERB_OF_QUESTION.exec(text)?.[1] ?? "").terms : [];

    const all = words.map((word, index): QueryTerm => {
      const isName = this.#names.includes(word);
      const respell = subject.has(word) && words.length <= MAX_TERMS_TO_RESPELL;
      // "Road trip", where the corpus has "roadtrip".
      const joined = [`${words[index - 1] ?? " "}${word}`, `${word}${words[index + 1] ?? " "}`].filter(
        isWord,
      );
      const others = respell ? [...otherSpellings(corpus, word), ...joined] : [];
      // With nothing else to go by, whatever the speaker said is an answer.
      if (isName && subject.size === 0 && !this.timeframe) others.push(speakerTerm(word));
      const forms = [...new Set([word, ...others])]
        .filter((term) => corpus.count(term) > 0)
        .map((term) => ({ term, share: term === word ? 1 : WEIGHTS.otherSpelling }));
      const count = forms.reduce((sum, { term, share }) => sum + share * corpus.count(term), 0);
      const importance = subject.has(word) ? 1 : WEIGHTS.framing;
      return {
        forms,
        weight: importance * rarity(count, corpus.size),
        isName,
        isTopic: subject.has(word) && word !== verb,
      };
    });
    const kept = weightiest(all.filter(({ forms }) => forms.length > 0));
    this.terms = all.filter((term) => kept.includes(term));
    const missing = all.filter(({ forms }) => forms.length === 0).slice(0, MAX_TERMS - kept.length);
    this.totalWeight = [...kept, ...missing].reduce((sum, { weight }) => sum + weight, 0);

    this.hasTopic = kept.some(({ isTopic }) => isTopic);
    this.isAboutSelf = (cues & Cue.self) !== 0;
    if (ASKS_WHAT_ASSISTANT_SAID.test(text)) this.#role = "assistant";
    else if (this.isAboutSelf) this.#role = "user";
    for (const [pattern, cue] of ANSWER_TYPES) if (pattern.test(text)) this.#answerCues |= cue;
  }

  /** From 0 to 1: how likely a document is to be an answer, whatever its subject. */
  prior(slot: number, mentionsName: boolean): number {
    const traits = this.#traits;
    const cues = traits.cues(slot);
    const hasSpeaker = traits.hasSpeaker(slot);
    let prior = this.#answerCues && !(cues & this.#answerCues) ? WEIGHTS.wrongAnswerType : 1;
    if (this.#names.length > 0) {
      if (hasSpeaker) prior *= this.#isByNamedSpeaker(traits.voice(slot)) ? 1 : WEIGHTS.otherSpeaker;
      else if (!mentionsName) prior *= WEIGHTS.otherSpeaker;
    }
    if (traits.isMemory(slot)) return prior;
    // The roles of people with names are whatever an importer chose.
    if (this.#role && !hasSpeaker && traits.voice(slot) !== this.#role) prior *= WEIGHTS.otherRole;
    if (cues & Cue.asking) prior *= WEIGHTS.question;
    if (!(cues & (Cue.name | Cue.time | Cue.number))) prior *= WEIGHTS.noSpecifics;
    return prior * substance(traits.length(slot));
  }

  #isByNamedSpeaker(speaker: string): boolean {
    let isNamed = this.#isNamed.get(speaker);
    if (isNamed === undefined) {
      isNamed = wordsOfName(speaker).some((word) => this.#names.includes(word));
      this.#isNamed.set(speaker, isNamed);
    }
    return isNamed;
  }
}

function weightiest(terms: QueryTerm[]): QueryTerm[] {
  return terms.sort((a, b) => b.weight - a.weight).slice(0, MAX_TERMS);
}
