import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test } from "vitest";
import { EntityFactory, KeelsonError, Registry } from "../src/index.js";
import { add } from "./fixtures.js";

function setUp() {
  const model = scriptedModel(() => "ok");
  const resolve = ({ provider }) => {
    if (provider !== "scripted") throw new KeelsonError("invalid_config", `Unknown provider "${provider}".`);
    return model;
  };
  const registry = new Registry();
  const memory = { storage: new InMemoryStorage() };
  return {
    model,
    registry,
    factory: new EntityFactory({ models: { resolve }, toolLibrary: { add }, memory, registry }),
  };
}

const base = { name: "helper", provider: "scripted", model: "m" };

test("a blueprint becomes a registered agent with its tools, settings and window", async () => {
  const { factory, model, registry } = setUp();
  const blueprint = {
    ...base,
    instructions: "Be brief.",
    tools: ["add"],
    temperature: 0,
    memory: { maxMessages: 2, summaries: false },
  };
  const agent = factory.createAgent(blueprint);
  for (const input of ["a", "b", "c"]) await agent.run(input, { sessionId: "s" });
  expect(registry.list()).toEqual([agent]);
  expect(model.requests[2]).toMatchObject({ tools: [add], temperature: 0 });
  expect(model.requests[2].messages.map(({ content }) => content)).toEqual(["Be brief.", "b", "ok", "c"]);
});

test("memory can be switched off", () => {
  expect(setUp().factory.createAgent({ ...base, memory: false }).history).toBeUndefined();
});

test.each([
  [{ tools: ["toString"] }, 'Agent "helper": there is no tool named "toString". Available tools: add.'],
  [{ provider: "acme" }, 'Agent "helper": Unknown provider "acme".'],
  [{ instruction: "x" }, '"instruction"'],
  [{ providerConfig: { baseURL: "localhost:1234" } }, "providerConfig.baseURL: Expected an http"],
])("bad blueprint %# is refused by name, and nothing is registered", (fault, message) => {
  const { factory, registry } = setUp();
  expect(() => factory.createAgent({ ...base, ...fault })).toThrow(message);
  expect(registry.list()).toEqual([]);
});
