import { Agent } from "@keelson/core";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";

const memory = { storage: new SqliteStorage("agents.db") };
const agent = new Agent({ model: openai("gpt-4o"), instructions: "Be brief.", memory });

await agent.run("I moved to Lisbon last week.", { userId: "user-42", sessionId: "monday" });
const { text } = await agent.run("Where did I move to?", { userId: "user-42", sessionId: "friday" });
console.log(text); // Another conversation, and it knows.
