import { Agent, OpenAIProvider, Runner, setTracingDisabled, tool } from "@openai/agents";
import * as z from "zod";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

export function create(baseURL: string): Contender {
  setTracingDisabled(true);
  const modelProvider = new OpenAIProvider({ baseURL, apiKey: API_KEY, useResponses: false });
  const runner = new Runner({ modelProvider, tracingDisabled: true });
  const weather = tool({ ...TOOL, parameters: z.object({ city: z.string() }), execute: forecast });
  const agent = new Agent({ name: "bench", model: MODEL, instructions: INSTRUCTIONS, tools: [weather] });
  return {
    run: async (input) => (await runner.run(agent, input)).finalOutput ?? "",
    async stream(input, onText): Promise<void> {
      // Lighter than its `toTextStream`.
      for await (const event of await runner.run(agent, input, { stream: true }))
        if (event.type === "raw_model_stream_event" && event.data.type === "output_text_delta")
          onText(event.data.delta);
    },
  };
}
