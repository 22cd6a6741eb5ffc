import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { LexicalIndex } from "../src/ranking/lexical-index.js";

const HOUR = 3_600_000;
const now = Date.UTC(2024, 4, 15, 23, 30);
const WORDS =
  `dog dogs paint painter painting pianting garden gardener road trip roadtrip Ann Bob I you ? . when
  yesterday tomorrow 3 寿司 Iğdır ISTANBUL A-1`
    .split(/\s+/)
    .concat("last week", "in May", "14 May 2024");

const text = fc.array(fc.constantFrom(...WORDS), { maxLength: 8 }).map((words) => words.join(" "));
const document = fc.record({
  text,
  at: fc.integer({ min: 0, max: 40 }).map((n) => now - 7 * n * HOUR),
  thread: fc.constantFrom(undefined, "a", "b", "c"),
  role: fc.constantFrom("user", "assistant"),
  speaker: fc.constantFrom(undefined, "Ann", "Bob"),
});
const documents = (count) => fc.array(document, { minLength: count, maxLength: count + 30 });
const keyed = (docs, prefix) =>
  docs.map((doc, n) => ({ key: `${prefix}${n}`, ...(doc.thread ? doc : { text: doc.text, at: doc.at }) }));

function indexOf(docs) {
  const index = new LexicalIndex();
  for (const doc of docs) index.add(doc);
  return index;
}

function resultsOf(index, queries) {
  return queries.map((query) =>
    index.search(query, { topK: 10, now }).map(({ doc, score }) => [doc.key, score]),
  );
}

/** The same documents, each thread in its order, among others that come and go, with searches in between. */
function byAnotherRoute(docs, passing, choices, queries) {
  const index = new LexicalIndex();
  const queues = [undefined, "a", "b", "c"].map((thread) => docs.filter((doc) => doc.thread === thread));
  queues[0].reverse();
  queues.push([...passing]);
  for (let step = 0; queues.some((queue) => queue.length > 0); step++) {
    const open = queues.filter((queue) => queue.length > 0);
    index.add(open[choices[step % choices.length] % open.length].shift());
    if (step % 37 === 0) resultsOf(index, queries.slice(0, 1));
  }
  for (const doc of passing) index.remove(doc);
  return index;
}

afterEach(() => vi.unstubAllEnvs());

it.each([
  ["a few documents", 0, 0, 150],
  ["so many removals that it is rebuilt", 60, 200, 20],
  ["terms too common to be read whole", 2500, 300, 2],
])("ranks by the documents alone, with %s", (_, kept, removed, numRuns) => {
  let hits = 0;
  const choices = fc.array(fc.nat(19), { minLength: 1, maxLength: 50 });
  const queries = fc.array(text, { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(documents(kept), documents(removed), choices, queries, (some, others, choices, texts) => {
      const docs = keyed(some, "k").map((doc) => ({ ...doc, text: `${doc.text} common` }));
      const queries = ["common", ...texts, `common ${texts[0]}`];
      const expected = resultsOf(indexOf(docs), queries);
      expect(resultsOf(byAnotherRoute(docs, keyed(others, "x"), choices, queries), queries)).toEqual(
        expected,
      );
      for (const results of expected) {
        const scores = results.map(([, score]) => score);
        expect(scores).toEqual(scores.toSorted((a, b) => b - a).filter((score) => score > 0 && score <= 1));
        hits += scores.length;
      }
    }),
    { seed: 5, numRuns, endOnFailure: true },
  );
  expect(hits).toBeGreaterThan(10 * numRuns);
});

it("ranks the same in every time zone", () => {
  const docs = keyed(fc.sample(document, { seed: 5, numRuns: 200 }), "k");
  const queries = fc.sample(text, { seed: 6, numRuns: 50 });
  const zones = ["UTC", "Pacific/Kiritimati", "America/Los_Angeles"].map((zone) => {
    vi.stubEnv("TZ", zone);
    return { hour: new Date(now).getHours(), results: resultsOf(indexOf(docs), queries) };
  });
  expect(zones.map(({ hour }) => hour)).toEqual([23, 13, 16]);
  for (const { results } of zones) expect(results).toEqual(zones[0].results);
});

it("ranks named people the same whichever roles they were given", () => {
  const docs = keyed(fc.sample(document, { seed: 7, numRuns: 200 }), "k").filter(({ speaker }) => speaker);
  const queries = [...fc.sample(text, { seed: 8, numRuns: 50 }), "What did you paint?"];
  const asUsers = docs.map((doc) => ({ ...doc, role: "user" }));
  expect(resultsOf(indexOf(docs), queries)).toEqual(resultsOf(indexOf(asUsers), queries));
});
