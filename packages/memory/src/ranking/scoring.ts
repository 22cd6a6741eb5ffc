import type { Scored } from "./best.js";
import type { Corpus } from "./corpus.js";
import { DAY } from "./dates.js";
import { type Entry, isMemory, type RankedDocument } from "./entry.js";
import { firstPosition, timesAsked, timesStated } from "./occurrence.js";
import { lookUp } from "./postings.js";
import type { Query, QueryTerm } from "./query.js";
import { density, saturate, WEIGHTS } from "./weights.js";

/** How many turns away a word still counts. */
const REACH = 4;

/** The candidates of one session and day. */
interface Conversation {
  uses: number;
  score: number;
}

class Candidate<Doc extends RankedDocument> {
  previous: Candidate<Doc> | undefined;
  next: Candidate<Doc> | undefined;
  score = 0;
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

/** Scores the shortlisted documents and the turns around them, each in its context, from 0 to 1. */
export function scoreInContext<Doc extends RankedDocument>(
  corpus: Corpus<Doc>,
  query: Query,
  shortlisted: readonly Entry<Doc>[],
): Scored<Doc>[] {
  const { bySlot, conversations } = gather(shortlisted);
  const candidates = [...bySlot.values()];
  const { terms, timeframe } = query;
  const { averageLength } = corpus;

  for (const [index, term] of terms.entries()) {
    countUses(corpus, term, bySlot);
    for (const candidate of candidates) {
      const uses = candidate.stated + candidate.asked;
      if (uses === 0) continue;
      candidate.mentionsName ||= term.isName;
      if (candidate.lastTerm === index - 1) {
        const weight = Math.min(term.weight, terms[index - 1]?.weight ?? 0);
        candidate.score += WEIGHTS.phrase * weight * nearness(candidate.position - candidate.lastPosition);
      }
      candidate.lastTerm = index;
      candidate.lastPosition = candidate.position;
      if (candidate.conversation) {
        candidate.conversation.uses += uses;
        spread(candidate, Math.min(1, density(candidate.entry.length, averageLength)));
      } else {
        candidate.context = WEIGHTS.maxContext * Math.min(1, uses);
        candidate.score += term.weight * WEIGHTS.conversation * Math.min(1, uses);
      }
    }
    for (const candidate of candidates) {
      const { stated, asked, context, entry } = candidate;
      if (stated + asked + context === 0) continue;
      const own = stated + asked * (isMemory(entry) ? 1 : WEIGHTS.asked);
      const uses = own * density(entry.length, averageLength) + Math.min(context, WEIGHTS.maxContext);
      candidate.score += term.weight * saturate(uses);
      candidate.stated = candidate.asked = candidate.context = 0;
    }
    for (const conversation of conversations) {
      conversation.score += term.weight * WEIGHTS.conversation * saturate(conversation.uses);
      conversation.uses = 0;
    }
  }

  const most = query.totalWeight * (1 + WEIGHTS.conversation + WEIGHTS.phrase) + (timeframe?.weight ?? 0);
  return candidates.map(({ entry, score: byWords, conversation, mentionsName }) => {
    const score = byWords + (timeframe ? timeframe.weight * timeframe.match(entry) : 0);
    const inContext = score && (score + (conversation?.score ?? 0)) * query.prior(entry, mentionsName);
    return { entry, score: inContext / most };
  });
}

function gather<Doc extends RankedDocument>(
  shortlisted: readonly Entry<Doc>[],
): { bySlot: Map<number, Candidate<Doc>>; conversations: Conversation[] } {
  const bySlot = new Map<number, Candidate<Doc>>();
  const conversations = new Map<string, Conversation>();
  for (const entry of shortlisted) {
    let conversation = bySlot.get(entry.slot)?.conversation;
    if (!conversation && !isMemory(entry)) {
      const key = `${Math.floor(entry.doc.at / DAY)} ${entry.doc.thread}`;
      conversation = conversations.get(key) ?? { uses: 0, score: 0 };
      conversations.set(key, conversation);
    }
    let first = entry;
    let count = REACH + 1;
    for (; first.previous && count <= 2 * REACH; count++) first = first.previous;
    for (let near: Entry<Doc> | undefined = first; near && count > 0; near = near.next, count--)
      if (!bySlot.has(near.slot)) bySlot.set(near.slot, new Candidate(near, conversation));
  }
  for (const candidate of bySlot.values()) {
    candidate.next = candidate.entry.next && bySlot.get(candidate.entry.next.slot);
    if (candidate.next) candidate.next.previous = candidate;
  }
  return { bySlot, conversations: [...conversations.values()] };
}

function countUses<Doc extends RankedDocument>(
  corpus: Corpus<Doc>,
  { forms }: QueryTerm,
  bySlot: ReadonlyMap<number, Candidate<Doc>>,
): void {
  for (const { term, share } of forms) {
    const count = (candidate: Candidate<Doc> | undefined, occurrence: number): void => {
      if (!candidate || occurrence === 0) return;
      if (candidate.stated + candidate.asked === 0) candidate.position = firstPosition(occurrence);
      candidate.stated += share * timesStated(occurrence);
      candidate.asked += share * timesAsked(occurrence);
    };
    for (const shelf of corpus.shelves) {
      const list = shelf.list(term);
      if (list.length > 8 * bySlot.size)
        for (const candidate of bySlot.values()) count(candidate, lookUp(list, candidate.entry.slot));
      else
        for (let index = 0; index < list.length; index += 2)
          count(bySlot.get(list[index] ?? -1), list[index + 1] ?? 0);
    }
  }
}

/** An answer seldom repeats the words of its question, and people tell one thing over several messages. */
function spread<Doc extends RankedDocument>(source: Candidate<Doc>, scale: number): void {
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
