import fc from "fast-check";
import { expect, it } from "vitest";
import { LexicalIndex } from "../src/ranking/lexical-index.js";
import { nthHighest } from "../src/ranking/nth-highest.js";
import { Postings } from "../src/ranking/postings.js";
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

it("finds the nth highest as sorting does", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30), { size: "medium" }), fc.integer({ min: 1, max: 40 }), (values, n) => {
      expect(nthHighest(Float64Array.from(values), n)).toBe(values.toSorted((a, b) => b - a)[n - 1] ?? 0);
    }),
    { seed: 12, numRuns: 300 },
  );
});

it("passes over no word that is one typo away, or that starts with the same four letters", () => {
  // "á" and "ġ" have the outline of "a", and "Ā" that of no letter.
  const letters = [..."abcáġĀя"];
  const word = fc.array(fc.constantFrom(...letters), { minLength: 5, maxLength: 10 });
  fc.assert(
    fc.property(word, (parts) => {
      const others = new Set([`${parts.slice(0, 4).join("")}zzz`]);
      const edit = (...splice) => others.add(parts.toSpliced(...splice).join(""));
      for (let at = 2; at < parts.length; at++) {
        edit(at, 1);
        edit(at, 2, ...parts.slice(at, at + 2).reverse());
        for (const letter of letters) for (const replaced of [0, 1]) edit(at, replaced, letter);
      }
      const postings = new Postings();
      for (const other of [...others, `${parts[0]}${parts[1]}xyxyx`]) postings.add(other, 0, 1);
      expect(postings.alike(parts.join(""), 1)).toEqual([...others]);
    }),
    { seed: 13, numRuns: 200 },
  );
});
