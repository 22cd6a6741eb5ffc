import { type Candidates, REACH } from "./candidates.js";
import type { Corpus } from "./corpus.js";
import { firstPosition } from "./occurrence.js";
import { lookUp, NO_POSTINGS, type PostingList } from "./postings.js";
import type { Query, QueryTerm } from "./query.js";
import { NONE } from "./traits.js";
import { Uses } from "./uses.js";
import { density, saturate, WEIGHTS } from "./weights.js";
import { addAt, type Workspace } from "./workspace.js";

/** How memories speak of their user. */
const USER = "user";

// What the terms that a candidate holds say of it, as bits.
const HOLDS_TOPIC = 1;
const HOLDS_NAME = 2;

/** What the words of a query give each candidate, by its ordinal: its own words, and those around it. */
export class WordScores {
  readonly #corpus: Corpus;
  readonly #terms: readonly QueryTerm[];
  readonly #candidates: Candidates;
  readonly #ofUser: PostingList;
  readonly #scores: Float64Array;
  readonly #topicScores: Float64Array;
  readonly #holds: Int32Array;
  // Of the term that is being scored: how it is held, and what its uses count, in a candidate and around it.
  readonly #uses: Uses;
  readonly #own: Float64Array;
  readonly #around: Float64Array;
  // Of the last term that a candidate held.
  readonly #lastTerms: Int32Array;
  readonly #lastPositions: Int32Array;

  constructor(corpus: Corpus, query: Query, candidates: Candidates, workspace: Workspace) {
    const { size } = candidates.ordinals;
    this.#corpus = corpus;
    this.#terms = query.terms;
    this.#candidates = candidates;
    this.#ofUser = query.isAboutSelf ? corpus.memories.list(USER) : NO_POSTINGS;
    this.#scores = workspace.floats(size);
    this.#topicScores = workspace.floats(size);
    this.#holds = workspace.integers(size);
    this.#uses = new Uses(corpus.shelves, workspace);
    this.#own = workspace.floats(size);
    this.#around = workspace.floats(size);
    this.#lastTerms = workspace.integers(size).fill(-2);
    this.#lastPositions = workspace.integers(size);
    for (const [index, term] of query.terms.entries()) this.#addTerm(term, index);
  }

  score(ordinal: number): number {
    return this.#scores[ordinal] ?? 0;
  }

  /** The part of the score that the words of the topic gave, there or nearby. */
  topicScore(ordinal: number): number {
    return this.#topicScores[ordinal] ?? 0;
  }

  holdsTopic(ordinal: number): boolean {
    return ((this.#holds[ordinal] ?? 0) & HOLDS_TOPIC) !== 0;
  }

  holdsName(ordinal: number): boolean {
    return ((this.#holds[ordinal] ?? 0) & HOLDS_NAME) !== 0;
  }

  #addTerm(term: QueryTerm, index: number): void {
    const candidates = this.#candidates;
    const uses = this.#uses;
    const { traits, averageLength } = this.#corpus;
    const holds = (term.isTopic ? HOLDS_TOPIC : 0) | (term.isName ? HOLDS_NAME : 0);
    for (const ordinal of uses.read(term)) {
      const stated = uses.stated(ordinal);
      const asked = uses.asked(ordinal);
      const conversation = candidates.conversation(ordinal);
      const worth = density(traits.length(candidates.ordinals.slotAt(ordinal)), averageLength);
      this.#addPhrase(ordinal, term, index);
      this.#holds[ordinal] = (this.#holds[ordinal] ?? 0) | holds;
      this.#own[ordinal] = (stated + asked * (conversation ? WEIGHTS.asked : 1)) * worth;
      if (conversation) {
        conversation.uses += stated + asked;
        this.#spread(ordinal, stated, asked, Math.min(1, worth));
      } else {
        this.#around[ordinal] = WEIGHTS.maxContext * Math.min(1, stated + asked);
        addAt(this.#scores, ordinal, term.weight * WEIGHTS.conversation * Math.min(1, stated + asked));
      }
    }
    this.#settle(term);
    for (const conversation of candidates.conversations.values()) {
      conversation.score += term.weight * WEIGHTS.conversation * saturate(conversation.uses);
      conversation.uses = 0;
    }
  }

  #addPhrase(ordinal: number, term: QueryTerm, index: number): void {
    const position = this.#uses.position(ordinal);
    if (this.#lastTerms[ordinal] === index - 1) {
      const weight = Math.min(term.weight, this.#terms[index - 1]?.weight ?? 0);
      const distance = position - (this.#lastPositions[ordinal] ?? 0);
      addAt(this.#scores, ordinal, WEIGHTS.phrase * weight * nearness(distance));
    } else if (!this.#candidates.conversation(ordinal)) {
      // "My name" and "User's name" are one phrase.
      const user = lookUp(this.#ofUser, this.#candidates.ordinals.slotAt(ordinal));
      if (user && position === firstPosition(user) + 1)
        addAt(this.#scores, ordinal, WEIGHTS.phrase * term.weight);
    }
    this.#lastTerms[ordinal] = index;
    this.#lastPositions[ordinal] = position;
  }

  /** An answer seldom repeats the words of its question, and people tell one thing over several messages. */
  #spread(source: number, stated: number, asked: number, scale: number): void {
    const candidates = this.#candidates;
    const around = this.#around;
    const voice = candidates.voice(source);
    const toOthers = scale * WEIGHTS.toOthers * (stated + asked);
    let own = scale * WEIGHTS.toOwnLater * (stated + asked);
    let other = scale * (WEIGHTS.toAnswer * asked + WEIGHTS.toOthers * stated);
    // Whether the other side has begun to answer. Once the source's speaker is back, that answer is over.
    let answered = false;
    let near = candidates.next(source);
    for (let step = 0; near !== NONE && step < REACH; near = candidates.next(near), step++) {
      if (candidates.voice(near) === voice) {
        addAt(around, near, own);
        own *= WEIGHTS.fade;
        if (answered) other = Math.min(other, toOthers);
      } else {
        addAt(around, near, other);
        other *= WEIGHTS.fade;
        answered = true;
      }
    }
    let earlier = toOthers;
    near = candidates.previous(source);
    for (let step = 0; near !== NONE && step < REACH; near = candidates.previous(near), step++) {
      addAt(around, near, earlier);
      earlier *= WEIGHTS.fade;
    }
  }

  /** Turns the uses of a term, in each candidate and around it, into score. */
  #settle({ weight, isTopic }: QueryTerm): void {
    const own = this.#own;
    const around = this.#around;
    for (let ordinal = 0; ordinal < own.length; ordinal++) {
      const uses = (own[ordinal] ?? 0) + Math.min(around[ordinal] ?? 0, WEIGHTS.maxContext);
      if (uses === 0) continue;
      const gain = weight * saturate(uses);
      addAt(this.#scores, ordinal, gain);
      if (isTopic) addAt(this.#topicScores, ordinal, gain);
    }
    own.fill(0);
    around.fill(0);
  }
}

/** Of two terms that follow each other in the query, and stand `distance` apart in a document. */
function nearness(distance: number): number {
  if (distance === 1) return 1;
  return Math.abs(distance) <= 2 ? 0.5 : 0;
}
