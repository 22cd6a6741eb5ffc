import { ChatOpenAI } from "@langchain/openai";
import { createAgent, tool } from "langchain";
import * as z from "zod";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

/** `createAgent` is the prebuilt LangGraph agent. */
export function create(baseURL: string): Contender {
  const agent = createAgent({
    model: new ChatOpenAI({ model: MODEL, apiKey: API_KEY, configuration: { baseURL } }),
    systemPrompt: INSTRUCTIONS,
    tools: [tool(forecast, { ...TOOL, schema: z.object({ city: z.string() }) })],
  });
  return {
    run: async (content) =>
      (await agent.invoke({ messages: [{ role: "user", content }] })).messages.at(-1)?.text ?? "",
    async stream(content, onText): Promise<void> {
      for await (const [chunk] of await agent.stream(
        { messages: [{ role: "user", content }] },
        { streamMode: "messages" },
      ))
        onText(chunk.text);
    },
  };
}
