import { describe, expect, test } from "vitest";
import { testVectorStore } from "../src/index.js";
import { broken, failureOf, opener } from "./backends/harness.js";
import { ReferenceVectorStore } from "./backends/reference-vector-store.js";

describe("a correct VectorStore passes", () => testVectorStore({ test, open: opener(ReferenceVectorStore) }));

const anyLabel = (item, labels) =>
  Object.keys(labels).length === 0 ||
  Object.entries(labels).some(([name, value]) => item.labels[name] === value);

test.each([
  ["scores by dot product", "scored by cosine", () => ({ normalise: (vector) => vector })],
  ["scores from 0 to 1", "scored by cosine", () => ({ score: (dot) => (dot + 1) / 2 })],
  [
    "gives the worst first",
    "scored by cosine",
    (_, right) => ({ query: async (...call) => (await right.query(...call)).reverse() }),
  ],
  [
    "filters what the index found",
    "filters first",
    (self, right) => ({
      query: async (owner, vector, { labels }) =>
        (await right.query(owner, vector, { topK: 40 })).filter(({ id }) =>
          self.hasLabels(self.data.items.get(self.slot(owner, id)), labels),
        ),
    }),
  ],
  ["takes any one label", "must have all of them", () => ({ hasLabels: anyLabel })],
  [
    "matches labels by prefix",
    "values match exactly",
    () => ({ hasLabels: (item, { tag }) => item.labels.tag.startsWith(tag) }),
  ],
  [
    "matches owners by prefix",
    "only its own",
    () => ({ owns: (owner, item) => item.owner.startsWith(owner) }),
  ],
  ["keys by id alone", "only its own", () => ({ slot: (_, id) => id })],
  [
    "joins owner and id with a colon",
    "none runs into its owner",
    () => ({ slot: (owner, id) => `${owner}:${id}` }),
  ],
  [
    "merges labels",
    "replaces the vector",
    () => ({ newLabels: (labels, old) => ({ ...old?.labels, ...labels }) }),
  ],
  ["takes any dimensions", "fixes the dimensions", (self) => ({ fit: self.normalise })],
  ["takes NaN", "not finite", () => ({ normalise: (vector) => vector })],
  [
    "drops lone surrogates",
    "awkward JSON",
    () => ({ decode: (json) => JSON.parse(json.replaceAll("\\ud800", "")) }),
  ],
  ["keeps the caller's labels", "changing what was written", () => ({ newLabels: (labels) => labels })],
  [
    "takes no ids for all ids",
    "delete: removes",
    () => ({ hasId: (item, ids) => !ids?.length || ids.includes(item.id) }),
  ],
  [
    "scans one page",
    "scan: gives every item",
    (_, right) => ({
      async *scan() {
        let count = 0;
        for await (const item of right.scan()) if (count++ < 1000) yield item;
      },
    }),
  ],
  [
    "ignores labels when it deletes by id",
    "random calls",
    (_, right) => ({
      delete: (owner, filter) => right.delete(owner, filter.ids ? { ids: filter.ids } : filter),
    }),
  ],
])("a VectorStore that %s fails on: %s", async (_, check, mistake) => {
  const failure = await failureOf(
    testVectorStore,
    { open: opener(broken(ReferenceVectorStore, mistake)) },
    check,
  );
  expect(failure?.name).toBe("AssertionError");
});
