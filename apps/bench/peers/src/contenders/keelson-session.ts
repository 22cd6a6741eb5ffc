import { SqliteStorage } from "@keelson/memory-sqlite";
import type { Conversation } from "../task.ts";
import { createAgent } from "./keelson.ts";

/** With its defaults: a window of 50 messages, and also summaries and recall, which Mastra's defaults lack. */
export function create(baseURL: string, file: string): Conversation {
  const agent = createAgent(baseURL, { storage: new SqliteStorage(file) });
  return {
    turn: async (input) => (await agent.run(input, { userId: "user", sessionId: "chat" })).text,
    settle: async () => agent.memory?.drain(),
  };
}
