import { Agent, moveUser } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { expect, test } from "vitest";
import MapStorage from "../src/custom-storage.js";
import { drafts, draftTool } from "../src/key-family.js";

test("drafts go with their session, and are moved and forgotten with their user", async () => {
  const storage = new MapStorage();
  const saving = [{ toolCalls: [{ name: "save_draft", args: { text: "Dear all" } }] }, "Saved."];
  const model = scriptedModel([...saving, ...saving]);
  const agent = new Agent({ model, tools: [draftTool(storage)], memory: { storage } });
  const kept = async () => (await storage.list(drafts.key(), { limit: 9 })).map(({ key }) => key);
  for (const sessionId of ["a", "b"]) await agent.run("Keep it", { userId: "ada", sessionId });

  await agent.memory.forget({ userId: "ada", sessionId: "a" });
  await moveUser(storage, { userId: "ada", orgId: "acme" });
  expect(await kept()).toEqual([expect.stringMatching(/^drafts\/org4:acme:user:ada\/b\//)]);
  await agent.memory.forget({ userId: "ada", orgId: "acme" });
  expect(await kept()).toEqual([]);
});
