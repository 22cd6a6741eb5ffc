// The ranking with no shortcuts: it reads every document for every term, and sorts all that it scores.
// It shares with the index only the reading of texts and of the query, and the weights.
import { analyze } from "../src/ranking/analyze.js";
import { Corpus } from "../src/ranking/corpus.js";
import { DAY } from "../src/ranking/dates.js";
import { Query } from "../src/ranking/query.js";
import { splitRepeats, withRepeatsLast } from "../src/ranking/repeats.js";
import { density, saturate, WEIGHTS } from "../src/ranking/weights.js";

const REACH = 4;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const voiceOf = ({ doc }) => doc.speaker || doc.role;

/** For queries of up to eight words with no date, on documents too few for any limit on reading. */
export function plainRanking(docs) {
  const corpus = new Corpus();
  for (const doc of docs) corpus.add(doc);
  const rows = docs.map((doc, slot) => ({ doc, slot, ...analyze(doc.text) }));
  const averageLength = sum(rows.map(({ terms }) => terms.length)) / rows.length || 1;
  for (const row of rows) {
    const thread = row.doc.thread ? rows.filter(({ doc }) => doc.thread === row.doc.thread) : [row];
    const at = thread.indexOf(row);
    row.before = thread.slice(Math.max(at - REACH, 0), at);
    row.after = thread.slice(at + 1, at + 1 + REACH);
    row.density = density(row.terms.length, averageLength);
  }

  return (text, { topK, now, filter }) => {
    const query = new Query(corpus, text, now);
    const byOwnWords = rows.map((row) => ({ ...row, score: scoreAlone(row, query) }));
    const shortlist = best(byOwnWords, Math.max(50, 2 * topK), filter, 3).map(({ slot }) => rows[slot]);
    const hits = best(scoreTogether(shortlist, query), topK, filter, 1);
    return withRepeatsLast(hits.map(({ doc, score }) => ({ doc, score })));
  };
}

function best(hits, limit, filter, copies) {
  const sorted = hits
    .filter(({ doc, score }) => score > 0 && filter(doc))
    .sort((a, b) => b.score - a.score || b.doc.at - a.doc.at || (a.doc.key < b.doc.key ? -1 : 1));
  const { firsts, repeats } = splitRepeats(sorted, copies);
  return [...firsts, ...repeats].slice(0, limit);
}

function scoreAlone({ doc, slot, terms, density }, query) {
  const context = doc.thread ? 0 : WEIGHTS.maxContext;
  const gains = query.terms
    .toSorted((a, b) => b.weight - a.weight)
    .flatMap(({ forms, weight }) =>
      forms.map(({ term, share }) => {
        const times = terms.filter((other) => other === term).length;
        return times && weight * saturate(share * (times * density + context));
      }),
    );
  return (sum(gains) * (1 + query.prior(slot, true))) / 2;
}

function scoreTogether(shortlist, query) {
  const all = new Map();
  for (const row of shortlist) {
    const day = row.doc.thread && `${Math.floor(row.doc.at / DAY)} ${row.doc.thread}`;
    const conversation = all.get(row)?.conversation ?? day;
    for (const near of [...row.before, row, ...row.after])
      if (!all.has(near)) all.set(near, { ...near, conversation, score: 0, ofConversation: 0 });
  }
  const candidates = [...all.values()];
  for (const [index, term] of query.terms.entries()) {
    for (const one of candidates) Object.assign(one, usesOf(one, term), { context: 0 });
    const holders = candidates.filter(({ stated, queried }) => stated + queried > 0);
    for (const one of holders) {
      one.mentionsName ||= term.isName;
      one.score += phraseScore(one, query, index);
      if (one.conversation) spread(one, all);
      else {
        one.context = WEIGHTS.maxContext * Math.min(1, one.stated + one.queried);
        one.score += term.weight * WEIGHTS.conversation * Math.min(1, one.stated + one.queried);
      }
    }
    for (const one of candidates) {
      const own = one.stated + one.queried * (one.conversation ? WEIGHTS.asked : 1);
      one.score += term.weight * saturate(own * one.density + Math.min(one.context, WEIGHTS.maxContext));
      const sameDay = holders.filter(({ conversation }) => conversation && conversation === one.conversation);
      const uses = sum(sameDay.map(({ stated, queried }) => stated + queried));
      one.ofConversation += term.weight * WEIGHTS.conversation * saturate(uses);
    }
  }
  const most = query.totalWeight * (1 + WEIGHTS.conversation + WEIGHTS.phrase);
  return candidates.map(({ doc, slot, score, ofConversation, mentionsName }) => ({
    doc,
    score: score && ((score + ofConversation) * query.prior(slot, mentionsName)) / most,
  }));
}

function usesOf({ terms, asked }, { forms }) {
  const times = (inQuestion) =>
    sum(
      forms.map(
        ({ term, share }) => share * terms.filter((t, at) => t === term && asked[at] === inQuestion).length,
      ),
    );
  const position = forms.map(({ term }) => terms.indexOf(term)).find((at) => at >= 0);
  return { stated: times(false), queried: times(true), position };
}

function phraseScore(one, { terms, isAboutSelf }, index) {
  const { weight } = terms[index];
  const last = index > 0 ? usesOf(one, terms[index - 1]).position : undefined;
  if (last === undefined) {
    const followsUser = one.position > 0 && one.terms.indexOf("user") === one.position - 1;
    return isAboutSelf && !one.conversation && followsUser ? WEIGHTS.phrase * weight : 0;
  }
  const distance = one.position - last;
  const nearness = distance === 1 ? 1 : 0.5 * (Math.abs(distance) <= 2);
  return WEIGHTS.phrase * Math.min(weight, terms[index - 1].weight) * nearness;
}

function spread(source, all) {
  const { stated, queried } = source;
  const scale = Math.min(1, source.density);
  const scored = (rows) => {
    const run = rows.map((row) => all.get(row));
    return run.includes(undefined) ? run.slice(0, run.indexOf(undefined)) : run;
  };
  const toOthers = scale * WEIGHTS.toOthers * (stated + queried);
  const gain = {
    own: scale * WEIGHTS.toOwnLater * (stated + queried),
    other: scale * (WEIGHTS.toAnswer * queried + WEIGHTS.toOthers * stated),
    earlier: toOthers,
  };
  const give = (near, side) => {
    near.context += gain[side];
    gain[side] *= WEIGHTS.fade;
  };
  let answered = false;
  for (const near of scored(source.after)) {
    const isOwn = voiceOf(near) === voiceOf(source);
    give(near, isOwn ? "own" : "other");
    if (isOwn && answered) gain.other = Math.min(gain.other, toOthers);
    answered ||= !isOwn;
  }
  for (const near of scored(source.before.toReversed())) give(near, "earlier");
}
