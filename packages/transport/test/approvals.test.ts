import { defineTool } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { expect, it, vi } from "vitest";
import * as z from "zod";
import { ALICE, BOB, eventsOf, serve, twoUsers } from "./harness.js";

const YES = { approved: true };

async function setUp() {
  const execute = vi.fn(() => "Paid");
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({}),
    needsApproval: true,
    execute,
  });
  const model = scriptedModel([{ toolCalls: [{ name: "pay" }] }, "Done"]);
  const server = await serve({ model, agent: { tools: [pay] }, authenticate: twoUsers });
  const suspend = async (more = {}) => {
    const { status, body } = await server.post("/api/agents/assistant/run", { input: "Pay", ...more }, ALICE);
    return { status, body, path: `/api/runs/${body.runId}/requests/${body.requests[0].id}` };
  };
  return { ...server, execute, suspend };
}

it("answers a blocking run with its requests, and the approval with the finished run", async () => {
  const { suspend, post, execute } = await setUp();
  const { status, body, path } = await suspend({ journal: { answers: {} }, approved: true });
  expect([status, body.status]).toEqual([200, "input-required"]);
  expect((await post(path, YES, BOB)).status).toBe(404);
  expect((await post(path, { ...YES, args: { amount: 9 } }, ALICE)).status).toBe(400);
  expect(execute).not.toHaveBeenCalled();

  const replies = await Promise.all([1, 2].map(() => post(path, YES, ALICE)));
  expect(replies.map(({ status, body }) => [status, body.text ?? body.error.code]).sort()).toEqual([
    [200, "Done"],
    [409, "conflict"],
  ]);
  expect(execute).toHaveBeenCalledOnce();
});

it("closes a run's own stream when it waits, and replays across the wait", async () => {
  const { open, post } = await setUp();
  const first = [];
  for await (const { data } of eventsOf(
    await open("POST", "/api/agents/assistant/stream", { input: "Pay" }, ALICE),
  ))
    first.push(data);
  const { type, id, runId, requests } = first.at(-1);
  expect(type).toBe("run.suspended");

  const rest = await open("GET", `/api/runs/${runId}/events`, undefined, {
    ...ALICE,
    "last-event-id": String(id),
  });
  expect(
    (await post(`/api/runs/${runId}/requests/${requests[0].id}`, { ...YES, background: true }, ALICE)).status,
  ).toBe(202);
  const types = [];
  for await (const { data } of eventsOf(rest)) types.push(data.type);
  expect([types[0], types.at(-1)]).toEqual(["input.provided", "run.completed"]);
});

it("takes the caller's provider key again with the answer", async () => {
  const { suspend, post, model } = await setUp();
  const { path } = await suspend({ apiKey: "sk-mine" });
  expect((await post(path, YES, ALICE)).body.error.code).toBe("missing_api_key");
  expect((await post(path, { ...YES, apiKey: "sk-mine" }, ALICE)).body.text).toBe("Done");
  expect(model.requests[1].keys).toEqual({ scripted: "sk-mine" });
});

it.each(["message/send", "message/stream"])(
  "ends A2A's %s as input-required, with the requests",
  async (method) => {
    const { rpc } = await setUp();
    const { text } = await rpc(
      method,
      { message: { role: "user", parts: [{ kind: "text", text: "Pay" }] } },
      ALICE,
    );
    expect(text).toMatch(/"state":"input-required".*"tool":"pay"/);
  },
);
