import { InMemoryStorage, MemoryManager } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test } from "vitest";
import { Memory, Pipeline, Scratchpad } from "../src/index.js";
import { exchange, nas, newIds } from "./support.js";

const ORGS = ["acme", "globex", undefined];

function vectorProvider() {
  const turns = new Map();
  return {
    getContext: (clientId) => turns.get(clientId) ?? [],
    insert: (clientId, _agentId, added) => void turns.set(clientId, added),
  };
}

test.each([
  ["buffer", {}],
  ["buffer", { storage: new InMemoryStorage() }],
  ["summary", {}],
  ["dynamic", {}],
  ["kv", { memoryProvider: new Map() }],
  ["kv", { storage: new InMemoryStorage() }],
  ["vector", {}],
  ["vector", { memoryProvider: vectorProvider() }],
])("%s memory keeps a client of two organisations apart (%#)", async (memoryType, more) => {
  const config = { ...newIds(), memoryType, model: scriptedModel([]), ...more };
  for (const orgId of ORGS) {
    await new Memory({ ...config, orgId }).save(exchange(orgId));
    await new Scratchpad({ ...config, orgId }).save(`Notes of ${orgId}`);
  }
  for (const orgId of ORGS) {
    expect((await new Memory({ ...config, orgId }).load()).turns).toEqual(exchange(orgId));
    expect((await new Scratchpad({ ...config, orgId }).load()).content).toBe(`Notes of ${orgId}`);
  }
});

test.each([false, true])(
  "a run's turn and notes are kept unless its client is forgotten meanwhile: %s",
  async (isForgotten) => {
    const storage = new InMemoryStorage();
    const model = scriptedModel(async () => {
      if (isForgotten) await new MemoryManager({ storage }).forget({ userId: "ada", orgId: "acme" });
      return nas({ content: "Hello", scratchpad: { content: "Keeps bees" } });
    });
    await new Pipeline({ clientId: "ada", orgId: "acme", model, storage }).run("Hi");
    const left = [...(await storage.list("", { limit: 9 })), ...(await storage.listLogs("", { limit: 9 }))];
    const kept = ["scratchpads/org4:acme:user:ada/default/", "sessions/org4:acme:user:ada/nas:default/"];
    expect(left.map(({ key }) => key)).toEqual(isForgotten ? [] : kept);
  },
);
