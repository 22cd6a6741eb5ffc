import type { Scores } from "./best.js";
import { type Candidate, Candidates, REACH } from "./candidates.js";
import type { Corpus } from "./corpus.js";
import type { Entry } from "./entry.js";
import { firstPosition } from "./occurrence.js";
import { lookUp } from "./postings.js";
import type { Query, QueryTerm } from "./query.js";
import type { Traits } from "./traits.js";
import { density, saturate, WEIGHTS } from "./weights.js";

/** How memories speak of their user. */
const USER = "user";

/** Scores the shortlisted documents and the turns around them, each in its context, from 0 to 1. */
export function scoreInContext(corpus: Corpus, query: Query, shortlisted: readonly Entry[]): Scores {
  const candidates = new Candidates(corpus);
  try {
    candidates.gather(shortlisted);
    scoreWords(corpus, query, candidates);
  } finally {
    candidates.release();
  }
  return finish(corpus, query, candidates.all);
}

function scoreWords(corpus: Corpus, query: Query, candidates: Candidates): void {
  const { terms } = query;
  const { traits, averageLength } = corpus;
  const ofUser = query.isAboutSelf ? corpus.memories.list(USER) : undefined;

  for (const [index, term] of terms.entries()) {
    const holders = candidates.holding(term);
    for (const candidate of holders) {
      const uses = candidate.stated + candidate.asked;
      candidate.holdsTopic ||= term.isTopic;
      candidate.mentionsName ||= term.isName;
      if (candidate.lastTerm === index - 1) {
        const weight = Math.min(term.weight, terms[index - 1]?.weight ?? 0);
        candidate.score += WEIGHTS.phrase * weight * nearness(candidate.position - candidate.lastPosition);
      } else if (ofUser && !candidate.conversation) {
        // "My name" and "User's name" are one phrase.
        const user = lookUp(ofUser, candidate.slot);
        if (user && candidate.position === firstPosition(user) + 1)
          candidate.score += WEIGHTS.phrase * term.weight;
      }
      candidate.lastTerm = index;
      candidate.lastPosition = candidate.position;
      if (candidate.conversation) {
        candidate.conversation.uses += uses;
        spread(candidate, Math.min(1, density(traits.length(candidate.slot), averageLength)));
      } else {
        candidate.context = WEIGHTS.maxContext * Math.min(1, uses);
        candidate.score += term.weight * WEIGHTS.conversation * Math.min(1, uses);
      }
    }
    for (const holder of holders) {
      for (
        let near: Candidate | undefined = holder, step = 0;
        near && step <= REACH;
        near = near.next, step++
      )
        settle(near, term, traits, averageLength);
      for (let near = holder.previous, step = 0; near && step < REACH; near = near.previous, step++)
        settle(near, term, traits, averageLength);
    }
    for (const conversation of candidates.conversations.values()) {
      conversation.score += term.weight * WEIGHTS.conversation * saturate(conversation.uses);
      conversation.uses = 0;
    }
  }
}

/** Turns the uses of a term, in a candidate and around it, into score. A second call adds nothing. */
function settle(candidate: Candidate, term: QueryTerm, traits: Traits, averageLength: number): void {
  const { stated, asked, context, slot } = candidate;
  if (stated + asked + context === 0) return;
  const own = stated + asked * (candidate.conversation ? WEIGHTS.asked : 1);
  const uses = own * density(traits.length(slot), averageLength) + Math.min(context, WEIGHTS.maxContext);
  const gain = term.weight * saturate(uses);
  candidate.score += gain;
  if (term.isTopic) candidate.topicScore += gain;
  candidate.stated = candidate.asked = candidate.context = 0;
}

/** Adds the date and the prior. A date may be said in passing, so it never lifts a document over the topic by itself. */
function finish({ entries }: Corpus, query: Query, candidates: readonly Candidate[]): Scores {
  const { timeframe } = query;
  const most = query.totalWeight * (1 + WEIGHTS.conversation + WEIGHTS.phrase) + (timeframe?.weight ?? 0);
  let worstOnTopic = Infinity;
  let bestOffTopic = 0;
  for (const candidate of candidates) {
    const { slot, topicScore, conversation, mentionsName } = candidate;
    const isNearTopic = topicScore > 0 && !candidate.holdsTopic;
    const limit = isNearTopic && !timeframe?.isPast ? WEIGHTS.dateOverContext * topicScore : Infinity;
    const entry = timeframe && entries[slot];
    const score = candidate.score + (entry ? Math.min(timeframe.weight, limit) * timeframe.match(entry) : 0);
    candidate.score =
      score && ((score + (conversation?.score ?? 0)) * query.prior(slot, mentionsName)) / most;
    if (candidate.holdsTopic) worstOnTopic = Math.min(worstOnTopic, candidate.score);
    else if (topicScore === 0) bestOffTopic = Math.max(bestOffTopic, candidate.score);
  }
  const scale = (WEIGHTS.dateAlone * worstOnTopic) / bestOffTopic;
  if (timeframe && scale < 1)
    for (const candidate of candidates) if (candidate.topicScore === 0) candidate.score *= scale;
  const scores = new Float64Array(candidates.length);
  for (const { place, score } of candidates) scores[place] = score;
  return { slots: candidates.map(({ slot }) => slot), scores };
}

/** An answer seldom repeats the words of its question, and people tell one thing over several messages. */
function spread(source: Candidate, scale: number): void {
  const { stated, asked, voice } = source;
  const toOthers = scale * WEIGHTS.toOthers * (stated + asked);
  let own = scale * WEIGHTS.toOwnLater * (stated + asked);
  let other = scale * (WEIGHTS.toAnswer * asked + WEIGHTS.toOthers * stated);
  // Whether the other side has begun to answer. Once the source's speaker is back, that answer is over.
  let answered = false;
  for (let near = source.next, step = 0; near && step < REACH; near = near.next, step++) {
    if (near.voice === voice) {
      near.context += own;
      own *= WEIGHTS.fade;
      if (answered) other = Math.min(other, toOthers);
    } else {
      near.context += other;
      other *= WEIGHTS.fade;
      answered = true;
    }
  }
  let earlier = toOthers;
  for (let near = source.previous, step = 0; near && step < REACH; near = near.previous, step++) {
    near.context += earlier;
    earlier *= WEIGHTS.fade;
  }
}

/** Of two terms that follow each other in the query, and stand `distance` apart in a document. */
function nearness(distance: number): number {
  if (distance === 1) return 1;
  return Math.abs(distance) <= 2 ? 0.5 : 0;
}
