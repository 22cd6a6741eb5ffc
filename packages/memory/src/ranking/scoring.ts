import type { Scores } from "./best.js";
import { Candidates } from "./candidates.js";
import type { Corpus } from "./corpus.js";
import type { Entry } from "./entry.js";
import type { Query } from "./query.js";
import type { Timeframe } from "./timeframe.js";
import { WEIGHTS } from "./weights.js";
import { WordScores } from "./word-scores.js";

/** Scores the shortlisted documents and the turns around them, each in its context, from 0 to 1. */
export function scoreInContext(corpus: Corpus, query: Query, shortlisted: readonly Entry[]): Scores {
  const workspace = corpus.workspace();
  const candidates = new Candidates(corpus, workspace, shortlisted);
  const words = new WordScores(corpus, query, candidates, workspace);
  const { ordinals } = candidates;
  const { timeframe } = query;
  const most = query.totalWeight * (1 + WEIGHTS.conversation + WEIGHTS.phrase) + (timeframe?.weight ?? 0);

  /** Adds what the conversation gives, and the prior, which can only lower it. It gives 0 if `floor` is out of reach. */
  const finish = (ordinal: number, own: number, floor: number): number => {
    const whole = own + (candidates.conversation(ordinal)?.score ?? 0);
    if (own === 0 || whole / most < floor) return 0;
    return (whole * query.prior(ordinals.slotAt(ordinal), words.holdsName(ordinal))) / most;
  };

  let dated: Float64Array | undefined;
  if (timeframe) {
    dated = workspace.floats(ordinals.size);
    for (let ordinal = 0; ordinal < ordinals.size; ordinal++) {
      const entry = corpus.entries[ordinals.slotAt(ordinal)];
      const byDate = entry ? worthOfDate(timeframe, words, ordinal) * timeframe.match(entry) : 0;
      dated[ordinal] = finish(ordinal, words.score(ordinal) + byDate, 0);
    }
    putTopicFirst(dated, words);
  }
  return (sink): void => {
    for (let ordinal = 0; ordinal < ordinals.size; ordinal++) {
      const score = dated?.[ordinal] ?? finish(ordinal, words.score(ordinal), sink.floor);
      if (score > 0 && score >= sink.floor) sink.add(ordinals.slotAt(ordinal), score);
    }
  };
}

function worthOfDate({ weight, isPast }: Timeframe, words: WordScores, ordinal: number): number {
  const topicScore = words.topicScore(ordinal);
  const isNearTopic = topicScore > 0 && !words.holdsTopic(ordinal);
  return isNearTopic && !isPast ? Math.min(weight, WEIGHTS.dateOverContext * topicScore) : weight;
}

/** A date may be said in passing, so it never lifts a document over the topic by itself. */
function putTopicFirst(scores: Float64Array, words: WordScores): void {
  let worstOnTopic = Infinity;
  let bestOffTopic = 0;
  for (const [ordinal, score] of scores.entries()) {
    if (words.holdsTopic(ordinal)) worstOnTopic = Math.min(worstOnTopic, score);
    else if (words.topicScore(ordinal) === 0) bestOffTopic = Math.max(bestOffTopic, score);
  }
  const scale = (WEIGHTS.dateAlone * worstOnTopic) / bestOffTopic;
  if (scale < 1)
    for (const [ordinal, score] of scores.entries())
      if (words.topicScore(ordinal) === 0) scores[ordinal] = score * scale;
}
