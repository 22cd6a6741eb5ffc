import { Agent, Team } from "@keelson/core";
import { openai } from "@keelson/llm";

const model = openai("gpt-4o");
const billing = new Agent({ name: "billing", description: "Invoices and refunds", model });
const shipping = new Agent({ name: "shipping", description: "Deliveries and returns", model });

const support = new Team({ name: "support", mode: "route", model, members: [billing, shipping] });

for await (const event of support.stream("Where is my parcel?")) {
  if (event.type === "child.event" && event.event.type === "run.started") console.log(`[${event.name}]`);
  if (event.type === "text.delta") process.stdout.write(event.text);
}
