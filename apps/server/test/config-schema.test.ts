// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the config's own syntax
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import shipped from "../config.schema.json" with { type: "json" };
import { configJsonSchema } from "../src/config/json-schema.js";

const read = (path) => readFileSync(join(import.meta.dirname, path), "utf8");
const validate = new Ajv().compile(shipped);
const agent = { name: "a", model: "openai/gpt-4o" };

test("config.schema.json is current (if not: pnpm --filter @keelson/server generate)", () => {
  expect(shipped).toEqual(configJsonSchema());
});

test("it accepts the example agents, and the configs in the server's docs", () => {
  const examples = readdirSync(join(import.meta.dirname, "../agents")).map((name) =>
    read(`../agents/${name}/config.json`),
  );
  const documented = ["server", "config"].flatMap(
    (page) => read(`../../../docs/${page}.md`).match(/(?<=```json\n)[^`]+/g) ?? [],
  );
  expect([examples.length, documented.length > 0]).toEqual([2, true]);
  for (const text of [...examples, ...documented])
    expect(validate(JSON.parse(text)) || validate.errors).toBe(true);
});

test.each([
  {
    server: { port: "${PORT}", allowAnonymous: "true" },
    limits: { maxJsonDepth: "9" },
    retention: { runs: "30d" },
  },
  {
    agents: [{ ...agent, providerConfig: { baseURL: "${URL}" }, reasoning: "${EFFORT}", contextFile: false }],
  },
  {
    mcp: {
      a: { type: "local", command: ["npx", "x"], enabled: true },
      b: { url: "http://x", oauth: { scope: "r w" } },
    },
  },
  { mcp: { mcpServers: { a: { command: "x", env: { PORT: 1 } } } } },
  { toolkits: { calculator: {}, github: { token: "${T}", writes: "off" } } },
  { workflows: [{ name: "w", steps: [{ name: "l", loop: [{ name: "s", agent: "a" }] }] }] },
])("it accepts %j", (config) => {
  expect(validate(config) || validate.errors).toBe(true);
});

test.each([
  { server: { prot: 1 } },
  { server: { port: "soon" } },
  { agents: [{ name: "a" }] },
  { agents: [{ ...agent, reasoning: "hihg" }] },
  { mcp: { a: { comand: "x" } } },
  { toolkits: { githb: {} } },
  { toolkits: { github: { token: "t", writes: "sometimes" } } },
  { workflows: [{ name: "w", steps: [{ name: "l", loop: [{ name: "s", agnet: "a" }] }] }] },
])("it refuses %j", (config) => {
  expect(validate(config)).toBe(false);
});
