import { createOpenAI } from "@ai-sdk/openai";
import { Agent, type AgentConfig } from "@mastra/core/agent";
import { createTool } from "@mastra/core/tools";
import * as z from "zod";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

export function createAgent(baseURL: string, memory?: AgentConfig["memory"]): Agent {
  const weather = createTool({
    id: TOOL.name,
    description: TOOL.description,
    inputSchema: z.object({ city: z.string() }),
    execute: async (args): Promise<string> => forecast(args),
  });
  return new Agent({
    id: "bench",
    name: "bench",
    model: createOpenAI({ baseURL, apiKey: API_KEY }).chat(MODEL),
    instructions: INSTRUCTIONS,
    tools: { [TOOL.name]: weather },
    memory,
  });
}

export function create(baseURL: string): Contender {
  const agent = createAgent(baseURL);
  return {
    run: async (input) => (await agent.generate(input)).text,
    async stream(input, onText): Promise<void> {
      for await (const text of (await agent.stream(input)).textStream) onText(text);
    },
  };
}
