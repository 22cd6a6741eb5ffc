import { createOpenAI } from "@ai-sdk/openai";
import { ToolLoopAgent, tool } from "ai";
import * as z from "zod";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

export function create(baseURL: string): Contender {
  const weather = tool({
    description: TOOL.description,
    inputSchema: z.object({ city: z.string() }),
    execute: forecast,
  });
  const agent = new ToolLoopAgent({
    model: createOpenAI({ baseURL, apiKey: API_KEY }).chat(MODEL),
    instructions: INSTRUCTIONS,
    tools: { [TOOL.name]: weather },
  });
  return {
    run: async (prompt) => (await agent.generate({ prompt })).text,
    async stream(prompt, onText): Promise<void> {
      for await (const text of (await agent.stream({ prompt })).textStream) onText(text);
    },
  };
}
