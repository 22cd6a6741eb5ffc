import { expect, it } from "vitest";
import * as z from "zod";
import * as exported from "../src/schemas/index.js";
import { ALICE, serve, twoUsers } from "./harness.js";
import { payingAgent } from "./payments.js";

const schemas = { ...exported };

it("has a JSON Schema for each, which says what a request needs", () => {
  const all = Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [name, z.toJSONSchema(schema, { io: "input" })]),
  );
  expect(all.runRequestSchema).toMatchObject({
    required: ["input"],
    properties: { input: { anyOf: [{ type: "string" }, { type: "array" }] } },
  });
  expect(all.chatCompletionRequestSchema.required).toEqual(["model", "messages"]);
  expect(all.listRunsQuerySchema.properties.limit).toMatchObject({ type: "integer", maximum: 100 });
});

it("describes every field of every reply", async () => {
  const { send } = await serve({ ...payingAgent(), authenticate: twoUsers });
  const unchecked = new Set(Object.keys(schemas).filter((name) => /(Reply|Chunk|Event)Schema$/.test(name)));
  async function check(name, method, path, body = undefined) {
    const reply = await send(method, path, body, ALICE);
    const values = reply.body
      ? [reply.body]
      : [...reply.text.matchAll(/^data: (\{.*)/gm)].map(([, json]) => JSON.parse(json));
    expect(values).not.toEqual([]);
    // Parsing drops what a schema doesn't know.
    for (const value of values) expect(schemas[`${name}Schema`].parse(value)).toEqual(value);
    unchecked.delete(`${name}Schema`);
    return reply.body;
  }

  await check("healthReply", "GET", "/api/health");
  for (const kinds of ["agents", "teams", "workflows"]) await check(`${kinds}Reply`, "GET", `/api/${kinds}`);
  const { runId, requests } = await check("runReply", "POST", "/api/agents/assistant/run", {
    input: "bees",
    sessionId: "s",
  });
  await check("runReply", "POST", `/api/runs/${runId}/requests/${requests[0].id}`, { approved: true });
  await check("acceptedReply", "POST", "/api/agents/assistant/run", { input: "x", background: true });
  await check("runEvent", "GET", `/api/runs/${runId}/events`);
  await check("runsReply", "GET", "/api/runs?limit=1");
  await check("sessionReply", "GET", "/api/sessions/s");
  await check("sessionSummaryReply", "PATCH", "/api/sessions/s", { title: "Bees" });
  await check("sessionsReply", "GET", "/api/sessions");
  await check("errorReply", "GET", "/api/runs/none");
  const { id } = await check("memoryReply", "POST", "/api/memories", { kind: "entity", name: "Hive" });
  await check("memoryReply", "PATCH", `/api/memories/${id}`, { description: "Has bees" });
  await check("memoriesReply", "GET", "/api/memories");
  expect(
    (await check("searchMemoriesReply", "GET", "/api/memories/search?q=bees")).results.length,
  ).toBeGreaterThan(1);
  await check("memoryContextReply", "GET", "/api/memories/context?input=bees");
  await check("exportMemoriesReply", "GET", "/api/memories/export");

  const chat = { model: "assistant", messages: [{ role: "user", content: "x" }] };
  await check("chatCompletionReply", "POST", "/v1/chat/completions", chat);
  await check("chatCompletionChunk", "POST", "/v1/chat/completions", {
    ...chat,
    stream: true,
    stream_options: { include_usage: true },
  });
  await check("modelsReply", "GET", "/v1/models");
  await check("modelReply", "GET", "/v1/models/assistant");
  await check("openAIErrorReply", "GET", "/v1/models/none");
  expect([...unchecked]).toEqual([]);
});
