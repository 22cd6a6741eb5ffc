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
  const { places } = candidates;
  const { timeframe } = query;
  const most = query.totalWeight * (1 + WEIGHTS.conversation + WEIGHTS.phrase) + (timeframe?.weight ?? 0);

  /** Adds what the conversation gives, and the prior, which can only lower it. It gives 0 if `floor` is out of reach. */
  const finish = (place: number, own: number, floor: number): number => {
    const whole = own + (candidates.conversation(place)?.score ?? 0);
    if (own === 0 || whole / most < floor) return 0;
    return (whole * query.prior(places.slotAt(place), words.holdsName(place))) / most;
  };

  let dated: Float64Array | undefined;
  if (timeframe) {
    dated = workspace.floats(places.size);
    for (let place = 0; place < places.size; place++) {
      const entry = corpus.entries[places.slotAt(place)];
      const byDate = entry ? worthOfDate(timeframe, words, place) * timeframe.match(entry) : 0;
      dated[place] = finish(place, words.score(place) + byDate, 0);
    }
    putTopicFirst(dated, words);
  }
  return (sink): void => {
    for (let place = 0; place < places.size; place++) {
      const score = dated?.[place] ?? finish(place, words.score(place), sink.floor);
      if (score > 0 && score >= sink.floor) sink.add(places.slotAt(place), score);
    }
  };
}

function worthOfDate({ weight, isPast }: Timeframe, words: WordScores, place: number): number {
  const topicScore = words.topicScore(place);
  const isNearTopic = topicScore > 0 && !words.holdsTopic(place);
  return isNearTopic && !isPast ? Math.min(weight, WEIGHTS.dateOverContext * topicScore) : weight;
}

/** A date may be said in passing, so it never lifts a document over the topic by itself. */
function putTopicFirst(scores: Float64Array, words: WordScores): void {
  let worstOnTopic = Infinity;
  let bestOffTopic = 0;
  for (const [place, score] of scores.entries()) {
    if (words.holdsTopic(place)) worstOnTopic = Math.min(worstOnTopic, score);
    else if (words.topicScore(place) === 0) bestOffTopic = Math.max(bestOffTopic, score);
  }
  const scale = (WEIGHTS.dateAlone * worstOnTopic) / bestOffTopic;
  if (scale < 1)
    for (const [place, score] of scores.entries())
      if (words.topicScore(place) === 0) scores[place] = score * scale;
}
