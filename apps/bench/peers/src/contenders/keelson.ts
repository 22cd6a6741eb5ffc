import { Agent, type AgentOptions, defineTool } from "@keelson/core";
import { openai } from "@keelson/llm";
// The copy that Keelson loads, as in an install. This folder has another, which the peers share.
import * as z from "../../../node_modules/zod/index.js";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

export function createAgent(baseURL: string, memory?: AgentOptions["memory"]): Agent {
  return new Agent({
    name: "bench",
    model: openai(MODEL, { baseURL, apiKey: API_KEY }),
    instructions: INSTRUCTIONS,
    tools: [defineTool({ ...TOOL, parameters: z.object({ city: z.string() }), execute: forecast })],
    memory,
  });
}

export function create(baseURL: string): Contender {
  const agent = createAgent(baseURL);
  return {
    run: async (input) => (await agent.run(input)).text,
    async stream(input, onText): Promise<void> {
      for await (const event of agent.stream(input)) if (event.type === "text.delta") onText(event.text);
    },
  };
}
