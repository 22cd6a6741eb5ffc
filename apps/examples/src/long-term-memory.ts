import { Agent } from "@keelson/core";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";

const agent = new Agent({
  name: "assistant",
  model: openai("gpt-4o"),
  memory: { storage: new SqliteStorage("agents.db"), userFacts: true, model: openai("gpt-4o-mini") },
});

const userId = "user-42";
await agent.run("I have just moved to Berlin.", { userId, sessionId: "monday" });
await agent.memory?.drain();

const { text } = await agent.run("Where should I go running?", { userId, sessionId: "friday" });
console.log(text);

const facts = await agent.memory?.recall("Berlin", { userId, sources: ["fact"] });
console.log(facts?.[0]?.content);
