import { scriptedModel, testMemoryProvider, testStorage, testVectorStore } from "@keelson/testing";
import { describe, test } from "vitest";
import {
  BufferMemory,
  CompositeMemory,
  DynamicMemory,
  InMemoryStorage,
  InMemoryVectorStore,
  MemoryManager,
  StoredMemory,
  SummaryMemory,
  VectorMemory,
} from "../src/index.js";
import { releasedProvider } from "./managers.js";

/** One object for each name, since data in a process is shared by sharing the object. */
function byName(create) {
  const made = new Map();
  return (name) => made.get(name) ?? made.set(name, create()).get(name);
}

const storageOf = byName(() => new InMemoryStorage());
const stored = (name) => new StoredMemory({ storage: storageOf(name) });
const composite = (readStrategy, last) =>
  new CompositeMemory({ providers: [new BufferMemory({ maxMessages: 20 }), last], readStrategy });
const model = scriptedModel(() => "A summary");

describe("InMemoryStorage", () => testStorage({ test, open: byName(() => new InMemoryStorage()) }));

describe("InMemoryVectorStore", () =>
  testVectorStore({ test, open: byName(() => new InMemoryVectorStore()) }));

describe.each([
  ["StoredMemory", undefined, stored],
  ["BufferMemory", 20, byName(() => new BufferMemory({ maxMessages: 20 }))],
  ["SummaryMemory", 2, (name) => new SummaryMemory({ storage: storageOf(name), model, maxMessages: 8 })],
  [
    "DynamicMemory",
    2,
    (name) => new DynamicMemory({ storage: storageOf(name), model, totalTokenBudget: 4_000_000 }),
  ],
  [
    "MemoryManager",
    20,
    (name) => new MemoryManager({ storage: storageOf(name), maxMessages: 20, recall: false }),
  ],
  ["VectorMemory", 10, (name) => new VectorMemory({ storage: storageOf(name) })],
  ["A provider that knows no organisations", undefined, (name) => releasedProvider(stored(name))],
  [
    "CompositeMemory over such a provider",
    20,
    (name) => composite("first-hit", releasedProvider(stored(name))),
  ],
  ["CompositeMemory, first-hit", 20, (name) => composite("first-hit", stored(name))],
  [
    "CompositeMemory, merge",
    20,
    byName(() => composite("merge", new StoredMemory({ storage: new InMemoryStorage() }))),
  ],
])("%s", (_name, keeps, open) => testMemoryProvider({ test, open, keeps }));
