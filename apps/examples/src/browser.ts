import { BrowserAgent } from "@keelson/browser";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";

const site = new URL(process.env.SITE ?? "https://example.com");

const agent = new BrowserAgent({
  model: openai("gpt-4o"),
  allowedDomains: [site.host],
  memory: { storage: new SqliteStorage("agents.db"), userFacts: true },
});

const { text } = await agent.run(`Is there anything for me on ${site}?`, { userId: "user-42" });
console.log(text);
await agent.memory?.drain();
