import { Agent, defineTool } from "@keelson/core";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";
import * as z from "zod";

const orderStatus = defineTool({
  name: "order_status",
  description: "Where an order is",
  parameters: z.object({ orderId: z.int() }),
  execute: ({ orderId }): string => `Order ${orderId} left the warehouse today.`,
});

const agent = new Agent({
  name: "support",
  model: openai("gpt-4o"),
  instructions: "You help customers with their orders.",
  tools: [orderStatus],
  memory: { storage: new SqliteStorage("agents.db") },
});

const session = { userId: "user-42", sessionId: "chat-1" };
const { text } = await agent.run("Where is order 1234?", session);
console.log(text);

for await (const event of agent.stream("When will it arrive?", session)) {
  if (event.type === "text.delta") process.stdout.write(event.text);
}
