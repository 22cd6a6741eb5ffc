import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { startMockProvider } from "@keelson/testing";
import { onTestFinished } from "vitest";

export const nas = (fields) => JSON.stringify({ type: "NAS_OUTPUT", ...fields });
export const newIds = () => ({ clientId: randomUUID(), agentId: "agent" });
export const exchange = (n) => [
  { role: "user", content: `question ${n}` },
  { role: "assistant", content: `answer ${n}` },
];
export const costing = (text, tokens) => ({ text, usage: { inputTokens: tokens - 1, outputTokens: 1 } });

/** A mock provider, and the options that reach it. */
export async function provider(...replies) {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  mock.enqueue(...replies);
  const llm = {
    provider: "groq",
    model: "llama",
    api_key: "gsk-secret-key",
    baseURL: mock.baseURL.groq,
    maxRetries: 0,
  };
  return { mock, llm };
}

/** Each call of the result opens the same new database again, as a restarted process would. */
export function database() {
  const folder = mkdtempSync(join(tmpdir(), "keelson-nas-"));
  const opened = [];
  onTestFinished(async () => {
    for (const storage of opened) await storage.close();
    rmSync(folder, { recursive: true });
  });
  return () => opened[opened.push(new SqliteStorage(join(folder, "nas.db"))) - 1];
}

export async function receiver(answer = (response) => response.end()) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ method: request.method, path: request.url, body: await text(request) });
    answer(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, received };
}

/** A model that streams one reply in exactly these pieces. */
export function modelOfPieces(pieces, onPiece = () => {}) {
  const text = pieces.filter((piece) => typeof piece === "string").join("");
  const usage = { inputTokens: 1, outputTokens: 1, totalTokens: 2 };
  const response = {
    text,
    toolCalls: [],
    usage,
    finishReason: "stop",
    message: { role: "assistant", content: text },
  };
  return {
    provider: "pieces",
    modelId: "pieces",
    generate: async () => response,
    async *stream() {
      for (const piece of pieces) {
        onPiece(piece);
        yield { type: "text.delta", text: piece };
      }
      yield { type: "finish", response };
    },
  };
}

/** `shown` is what a consumer who honours restarts is left with. */
export async function drain(stream) {
  const events = [];
  let shown = "";
  for await (const event of stream) {
    events.push(event);
    if (event.type === "restart") shown = "";
    if (event.type === "text.delta") shown += event.text;
  }
  return { events, shown, response: events.at(-1).response };
}
