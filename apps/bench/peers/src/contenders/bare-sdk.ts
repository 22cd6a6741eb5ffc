import OpenAI from "openai";
import * as z from "zod";
import { API_KEY, type Contender, forecast, INSTRUCTIONS, MODEL, TOOL } from "../task.ts";

export function create(baseURL: string): Contender {
  const { completions } = new OpenAI({ baseURL, apiKey: API_KEY }).chat;
  const parameters = z.object({ city: z.string() });
  const tools = [
    { type: "function" as const, function: { ...TOOL, parameters: z.toJSONSchema(parameters) } },
  ];
  const opening = (content: string): OpenAI.ChatCompletionMessageParam[] => [
    { role: "system", content: INSTRUCTIONS },
    { role: "user", content },
  ];
  return {
    async run(input): Promise<string> {
      for (const messages = opening(input); ; ) {
        const message = (await completions.create({ model: MODEL, messages, tools })).choices[0]?.message;
        if (!message?.tool_calls) return message?.content ?? "";
        messages.push(message);
        for (const call of message.tool_calls) {
          const args = parameters.parse(JSON.parse(call.type === "function" ? call.function.arguments : ""));
          messages.push({ role: "tool", tool_call_id: call.id, content: forecast(args) });
        }
      }
    },
    async stream(input, onText): Promise<void> {
      for await (const chunk of await completions.create({
        model: MODEL,
        messages: opening(input),
        tools,
        stream: true,
      }))
        onText(chunk.choices[0]?.delta.content ?? "");
    },
  };
}
