import fc from "fast-check";
import { expect, it } from "vitest";
import { Corpus } from "../src/ranking/corpus.js";
import { fingerprintOf } from "../src/ranking/fingerprint.js";
import { Leaders } from "../src/ranking/leaders.js";
import { LexicalIndex } from "../src/ranking/lexical-index.js";
import { Ordinals } from "../src/ranking/ordinals.js";
import { Postings } from "../src/ranking/postings.js";
import { Query } from "../src/ranking/query.js";
import { scoreInContext } from "../src/ranking/scoring.js";
import { shortlist } from "../src/ranking/shortlist.js";
import { Tally } from "../src/ranking/tally.js";
import { TermNumbers } from "../src/ranking/term-numbers.js";
import { plainRanking } from "./plain-ranking.js";

const now = Date.UTC(2024, 4, 15);
const WORDS = `dog paint painter pianting garden gardener road trip roadtrip user bike red tea lake piano
  soup Ann Bob I you ? . where`.split(/\s+/);
const FILTERS = [
  () => true,
  ({ thread }) => !thread,
  ({ role }) => role === "user",
  ({ key }) => key.endsWith("7"),
];

const text = fc.array(fc.constantFrom(...WORDS), { maxLength: 8 }).map((words) => words.join(" "));
const document = fc.record({
  text: fc.oneof({ arbitrary: text, weight: 4 }, { arbitrary: fc.constant("red bike"), weight: 1 }),
  at: fc.nat(9).map((n) => now - n * 7 * 3_600_000),
  thread: fc.constantFrom(undefined, "a", "b", "c"),
  role: fc.constantFrom("user", "assistant"),
  speaker: fc.constantFrom(undefined, "Ann", "Bob"),
});
const search = fc.record({
  // With a topic, as a name alone asks for all that its bearer said.
  query: fc.tuple(fc.subarray(WORDS, { maxLength: 7 }), fc.constantFrom("bike", "paint", "gardn")),
  topK: fc.constantFrom(1, 10, 40),
  filter: fc.constantFrom(...FILTERS),
});

it.each([
  [10, 30],
  [600, 6],
])("gives the very scores and order of a plain scorer, among about %i documents", (count, numRuns) => {
  let hits = 0;
  const documents = fc.array(document, { minLength: count, maxLength: count + 30 });
  fc.assert(
    fc.property(documents, fc.array(search, { minLength: 12, maxLength: 12 }), (some, searches) => {
      const docs = some.map((doc, n) => ({
        key: `${n}`,
        ...(doc.thread ? doc : { text: doc.text, at: doc.at }),
      }));
      const index = new LexicalIndex();
      for (const doc of docs) index.add(doc);
      for (const doc of docs.filter((_, n) => n % 9 === 4)) index.remove(doc);
      const plain = plainRanking(docs.filter((_, n) => n % 9 !== 4));
      for (const { query, ...options } of searches) {
        const request = [query.flat().join(" "), { ...options, now }];
        const expected = plain(...request);
        expect(index.search(...request)).toEqual(expected);
        hits += expected.length;
      }
    }),
    { seed: 11, numRuns, endOnFailure: true },
  );
  expect(hits).toBeGreaterThan(20 * numRuns);
});

/** What a sink with this floor is given, of the scores that reach it. */
function scoresFrom(floor, scores) {
  const given = [];
  scores({ floor, add: (slot, score) => given.push([slot, score]) });
  return given.filter(([, score]) => score >= floor).sort(([a], [b]) => a - b);
}

it.each(["", " yesterday"])(
  "leaves out no score that reaches the floor, for queries that end in '%s'",
  (date) => {
    let passedOver = 0;
    const documents = fc.array(document, { minLength: 80, maxLength: 120 });
    fc.assert(
      fc.property(documents, search, (docs, { query: words }) => {
        const corpus = new Corpus();
        for (const [n, doc] of docs.entries()) corpus.add({ ...doc, key: `${n}` });
        const query = new Query(corpus, words.flat().join(" ") + date, now);
        const sources = corpus.shelves.flatMap((shelf, context) =>
          query.terms.flatMap(({ forms, weight }) =>
            forms.map(({ term, share }) => ({ list: shelf.list(term), newest: [], weight, share, context })),
          ),
        );
        const stages = [
          () => (sink) => new Tally(corpus, query, sources).score(sink, query.timeframe),
          () => scoreInContext(corpus, query, corpus.entries.slice(0, 30)),
        ];
        for (const stage of stages) {
          const scores = stage();
          const all = scoresFrom(0, scores);
          expect(new Set(all.map(([slot]) => slot)).size).toBe(all.length);
          for (const [, floor] of all) {
            const expected = all.filter(([, score]) => score >= floor);
            expect(scoresFrom(floor, scores).join()).toBe(expected.join());
            passedOver += all.length - expected.length;
          }
        }
      }),
      { seed: 14, numRuns: 30, endOnFailure: true },
    );
    expect(passedOver).toBeGreaterThan(1000);
  },
);

it("finds the highest scores, and those that tie with them, as sorting does", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30), { size: "medium" }), fc.integer({ min: 1, max: 40 }), (values, n) => {
      const leaders = new Leaders(n);
      for (const [slot, value] of values.entries()) leaders.add(slot, value);
      const floor = values.toSorted((a, b) => b - a)[n - 1] ?? 0;
      expect(leaders.floor).toBe(floor);
      expect(leaders.list().map(({ slot, score }) => [slot, score])).toEqual(
        [...values.entries()].filter(([, value]) => value >= floor),
      );
    }),
    { seed: 12, numRuns: 300 },
  );
});

it("finds the documents with an ordinal in a list, whether it reads the list or seeks in it", () => {
  const ordinals = new Ordinals();
  const slots = (maxLength) => fc.uniqueArray(fc.nat(299), { maxLength, size: "max" });
  fc.assert(
    fc.property(fc.oneof(slots(8), slots(40)), slots(250), (numbered, listed) => {
      const list = Int32Array.from(listed).sort();
      ordinals.reset(300);
      for (const slot of numbered) ordinals.add(slot);
      expect([...ordinals.indexesIn(list)]).toEqual(
        [...list.keys()].filter((at) => numbered.includes(list[at])),
      );
      expect(numbered.map((slot) => ordinals.of(slot))).toEqual([...numbered.keys()]);
    }),
    { seed: 15, numRuns: 300 },
  );
});

it("numbers terms in order as it grows, and tells apart those with one hash", () => {
  const terms = fc.sample(fc.string({ minLength: 1, unit: "grapheme" }), { seed: 16, numRuns: 2000 });
  const byHash = new Map();
  let twins = [];
  for (let n = 0; twins.length === 0; n++) {
    const term = (n * 7919).toString(36);
    const hash = fingerprintOf(term, 1);
    if (byHash.has(hash)) twins = [byHash.get(hash), term];
    byHash.set(hash, term);
  }
  const all = [...new Set([...twins, ...terms])];
  const numbers = new TermNumbers(1);
  expect(all.map((term) => [numbers.of(term), numbers.add(term)])).toEqual(all.map((_, n) => [undefined, n]));
  expect(all.map((term) => numbers.of(term))).toEqual([...all.keys()]);
});

it.each([4, 5])("passes over no word that is one typo away, or that shares a root of %i letters", (root) => {
  // "á" and "ġ" have the outline of "a", and "Ā" that of no letter.
  const letters = [..."abcáġĀя"];
  const word = fc.array(fc.constantFrom(...letters), { minLength: 5, maxLength: 10 });
  fc.assert(
    fc.property(word, (parts) => {
      const others = new Set([`${parts.slice(0, root).join("")}zzz`, parts.slice(0, 4).join("")]);
      const edit = (...splice) => others.add(parts.toSpliced(...splice).join(""));
      for (let at = 2; at < parts.length; at++) {
        edit(at, 1);
        edit(at, 2, ...parts.slice(at, at + 2).reverse());
        for (const letter of letters) for (const renumbered of [0, 1]) edit(at, renumbered, letter);
      }
      const postings = new Postings();
      for (const other of [...others, `${parts[0]}${parts[1]}xyxyx`]) postings.add(other, 0, 1);
      expect(postings.words.alike(parts.join(""), root, "rare")).toEqual([...others]);
      expect(postings.words.alike(parts.slice(0, 4).join(""), root, "rare")).toContain(parts.join(""));
    }),
    { seed: 13, numRuns: 200 },
  );
});

it("looks for no other spellings among more than 4,000 words in use that start alike", () => {
  const postings = new Postings();
  const letters = (n) =>
    n.toString(26).replace(/./g, (digit) => String.fromCharCode(97 + parseInt(digit, 26)));
  const found = () => postings.words.alike("paint", 5, "all");
  postings.add("painter", 0, 1);
  for (let n = 0; n < 3999; n++) postings.add(`pazz${letters(n)}`, 0, 1);
  expect(found()).toEqual(["painter"]);
  postings.add("payy", 0, 1);
  expect(found()).toEqual([]);
  postings.discount("payy");
  expect(found()).toEqual(["painter"]);
});

it("shortlists no turn that matches neither a word nor the date", () => {
  const corpus = new Corpus();
  // It is filed under the first days of 2024, but is too vague to be about one of them.
  corpus.add({ key: "vague", text: "Back to Oslo next year", at: Date.UTC(2023, 5, 1), thread: "a" });
  corpus.add({ key: "dated", text: "Skiing in Oslo", at: Date.UTC(2024, 0, 3), thread: "b" });
  const query = new Query(corpus, "What happened on 3 January 2024?", now);
  expect(query.timeframe.days.some((day) => corpus.turns.list(day).slots.includes(0))).toBe(true);
  expect(shortlist(corpus, query, 50, () => true).map(({ doc }) => doc.key)).toEqual(["dated"]);
});

it("takes a word for a rare typo only while one document holds it", () => {
  const postings = new Postings();
  const found = () => ["rare", "all"].filter((typos) => postings.words.alike("painter", 5, typos).length > 0);
  const seen = [0, 1, 2].map((slot) => {
    postings.add("pajnter", slot, 1);
    return found();
  });
  for (let left = 3; left > 0; left--) {
    postings.discount("pajnter");
    seen.push(found());
  }
  expect(seen).toEqual([["rare", "all"], ["all"], ["all"], ["all"], ["rare", "all"], []]);
});
