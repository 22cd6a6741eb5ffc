import { expect, it } from "vitest";
import { exchange, setUp, topicEmbedder, userId } from "./managers.js";

const ECHO = "Your dog is called Rex.";
const CORRECTION = "We renamed the dog";

it.each([
  ["words", {}],
  ["an embedder", { embedder: topicEmbedder() }],
  ["a reranker", { reranker: async (_, texts) => texts.map((text) => Number(text === ECHO)) }],
])("keeps repeated answers from filling the results, with %s", async (_, options) => {
  const { memory, found } = setUp(options);
  await memory.importTranscript({
    userId,
    sessionId: "new",
    messages: [{ role: "user", content: CORRECTION }],
  });
  for (let day = 1; day <= 12; day++) {
    const createdAt = new Date(Date.UTC(2024, 0, day));
    const messages = exchange("what is my dog called?", ECHO).map((message) => ({ ...message, createdAt }));
    await memory.importTranscript({ userId, sessionId: `${day}`, messages });
  }
  expect(await found("dog called", { topK: 3 })).toContain(CORRECTION);
  const context = await memory.buildContext({ userId, input: "dog called" });
  expect(context).toContain(CORRECTION);
  expect(context.split(ECHO)).toHaveLength(2);
});
