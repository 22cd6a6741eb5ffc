import { paginate } from "@keelson/contracts";
import { scriptedModel } from "@keelson/testing";
import { onTestFinished, vi } from "vitest";
import { InMemoryStorage, MemoryManager } from "../src/index.js";

export const userId = "ada";
export const session = { userId, sessionId: "s" };

export const exchange = (question, answer = "Noted.") => [
  { role: "user", content: question },
  { role: "assistant", content: answer },
];

/** The same data through another object, as another process has it: with no cache or mutex in common. */
export function replicaOf(storage) {
  return new Proxy({}, { get: (_target, name) => storage[name]?.bind(storage) });
}

/** `script` is that of the memory's model. An object in it is answered as JSON. */
export function setUp(options = {}, script = undefined) {
  const asText = (step) =>
    typeof step === "object" && !(step instanceof Error) ? JSON.stringify(step) : step;
  const steps = script?.map((step) =>
    typeof step === "function" ? async (request) => asText(await step(request)) : asText(step),
  );
  const model = steps && scriptedModel(steps);
  const storage = options.storage ?? new InMemoryStorage();
  const onError = vi.fn();
  const memory = new MemoryManager({ model, onError, ...options, storage });
  onTestFinished(() => memory.drain());
  const say = async (question, more = {}) => {
    await memory.afterRun({ ...session, messages: exchange(question), ...more });
    await memory.drain();
  };
  const found = async (query, more = {}) =>
    (await memory.recall(query, { userId, ...more })).map(({ content }) => content);
  return { memory, model, storage, onError, say, found };
}

/** Every key and value, as text. */
export async function dump(storage) {
  const all = [];
  for await (const record of paginate((page) => storage.list("", page))) all.push(record);
  for await (const { key } of paginate((page) => storage.listLogs("", page)))
    all.push(key, await storage.tail(key, Infinity));
  return JSON.stringify(all);
}

export async function scan(store) {
  const items = [];
  for await (const item of store.scan()) items.push(item);
  return items;
}

export function gate() {
  let open = (_value?) => {};
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

const TOPICS = [/puppy|dog|pet/i, /car|vehicle/i, /refund|money/i];

/** Knows three meanings, so that a test can tell a match by meaning from one by words. */
export function topicEmbedder() {
  const embed = vi.fn(async (texts) => ({
    vectors: texts.map((text) =>
      [...TOPICS.map((topic) => Number(topic.test(text))), (text.length % 2) * 2 - 1].map((x, at) =>
        at === 3 ? x / 100 : x,
      ),
    ),
    usage: { inputTokens: texts.length, outputTokens: 0, totalTokens: texts.length },
  }));
  return { provider: "test", modelId: "topics", embed };
}

/** `memory` as a provider written before organisations would call it: with the user's id alone. */
export function releasedProvider(memory) {
  const old = ({ orgId, ...options }) => options;
  return {
    read: (options) => memory.read(old(options)),
    write: (messages, options) => memory.write(messages, old(options)),
    clear: (sessionId, owner) => memory.clear(sessionId, owner && old(owner)),
    entries: (sessionId, owner) => memory.entries(sessionId, owner && old(owner)),
    page: (options) => memory.page(old(options)),
    revision: (options) => memory.revision(old(options)),
    lock: (options) => memory.lock(old(options)),
  };
}
