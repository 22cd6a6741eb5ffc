import { LibSQLStore } from "@mastra/libsql";
import { Memory } from "@mastra/memory";
import { type Conversation, WINDOW } from "../task.ts";
import { createAgent } from "./mastra.ts";

export function create(baseURL: string, file: string): Conversation {
  const storage = new LibSQLStore({ id: "bench", url: `file:${file}` });
  const agent = createAgent(baseURL, new Memory({ storage, options: { lastMessages: WINDOW } }));
  return {
    turn: async (input) =>
      (await agent.generate(input, { memory: { thread: "chat", resource: "user" } })).text,
  };
}
