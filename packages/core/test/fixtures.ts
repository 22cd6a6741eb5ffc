import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import * as z from "zod";
import { Agent, defineTool } from "../src/index.js";

export const add = defineTool({
  name: "add",
  description: "Adds two numbers",
  parameters: z.object({ a: z.number(), b: z.number() }),
  execute: ({ a, b }) => a + b,
});

export const tool = (name, execute, more = {}) =>
  defineTool({ name, description: name, parameters: z.object({}), execute, ...more });

export const calling = (...names) => ({ toolCalls: names.map((name) => ({ name })) });

export const never = () => new Promise(() => {});

export function setUp(script, options = {}) {
  const model = scriptedModel(script);
  const agent = new Agent({ name: "test", model, memory: { storage: new InMemoryStorage() }, ...options });
  return {
    model,
    agent,
    stored: (sessionId = "s", userId = undefined) => agent.history.read({ sessionId, userId }),
  };
}

export function gate() {
  let open = (_value?) => {};
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

export async function collect(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

export const roles = (messages) => messages.map(({ role }) => role);

/** All that a storage holds, as text. */
export async function contentsOf(storage) {
  const logs = await storage.listLogs("", { limit: 1000 });
  const entries = await Promise.all(logs.map(({ key }) => storage.read(key, { limit: 1000 })));
  return JSON.stringify([await storage.list("", { limit: 1000 }), logs, entries]);
}
