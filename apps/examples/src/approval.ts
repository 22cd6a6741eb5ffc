import { Agent, defineTool, Runs } from "@keelson/core";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";
import * as z from "zod";

const refund = defineTool({
  name: "refund",
  description: "Pays a customer back",
  parameters: z.object({ amount: z.number() }),
  needsApproval: ({ amount }): boolean => amount > 100,
  execute: ({ amount }): string => `Refunded ${amount}.`,
});

const storage = new SqliteStorage("agents.db");
const agent = new Agent({ name: "support", model: openai("gpt-4o"), tools: [refund], memory: { storage } });
const runs = new Runs({ storage }).for("user-42");

const { runId } = await runs.start(agent, "Please refund my 250 euros.");
const { status, requests = [] } = await runs.wait(runId);
console.log(status);

// This could be days later, in another process.
for (const { id } of requests) await runs.answer(runId, id, { approved: true });
console.log((await runs.wait(runId)).text);
