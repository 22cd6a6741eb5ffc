import { Agent } from "@keelson/core";
import { InMemoryStorage, MemoryManager } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test } from "vitest";
import { storingNoPages } from "../src/old-pages.js";

test("a browser agent's history is where its manager looks for an organisation's user", async () => {
  const memory = new MemoryManager({ storage: new InMemoryStorage() });
  const session = { userId: "ada", orgId: "acme", sessionId: "s" };
  await new Agent({ model: scriptedModel(["Hi"]), memory: storingNoPages(memory) }).run("Hello", session);
  expect(await memory.entries()).toMatchObject([session]);
});
