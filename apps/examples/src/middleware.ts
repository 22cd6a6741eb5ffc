import { text } from "node:stream/consumers";
import { Agent, defineTool, type Middleware } from "@keelson/core";
import { openai } from "@keelson/llm";
import * as z from "zod";

const mask = (words: string): string => words.replace(/\b\d(?:[ -]?\d){12,18}\b/g, "[card]");

const cards: Middleware = {
  name: "cards",
  input: ({ input }, next) => next({ input: typeof input === "string" ? mask(input) : input }),
  output: async (_call, next) => mask(await text(next())),
};

const staffOnly: Middleware = {
  name: "staff-only",
  tool(call, next): unknown {
    if (!call.context.roles.includes("staff")) throw new Error(`Only staff may use ${call.name}.`);
    return next(call);
  },
};

const refund = defineTool({
  name: "refund",
  description: "Pays a customer back",
  parameters: z.object({ amount: z.number() }),
  execute: ({ amount }): string => `Refunded ${amount}.`,
});

const agent = new Agent({ model: openai("gpt-4o"), tools: [refund], middleware: [cards, staffOnly] });
const result = await agent.run("Refund 20 to 4111 1111 1111 1111.", { userId: "user-42" });
console.log(result.toolCalls?.[0]?.result, result.text);
