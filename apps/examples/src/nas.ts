import { Agent, defineTool } from "@keelson/core";
import { modelRegistry } from "@keelson/llm";
import { withNAS } from "@keelson/nas";
import * as z from "zod";

const stock = defineTool({
  name: "stock",
  description: "How many of a product are in stock",
  parameters: z.object({ product: z.string() }),
  execute: ({ product }): object => ({ product, count: 7 }),
});

const agent = new Agent({
  name: "shop",
  model: withNAS(modelRegistry.resolve("ollama/gemma3")),
  tools: [stock],
});

for await (const event of agent.stream("Do you have any lamps?")) {
  if (event.type === "text.delta") process.stdout.write(event.text);
}
