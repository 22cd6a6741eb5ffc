import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, it } from "vitest";
import { collect, eventsOf, heldModel, message, serve } from "./harness.js";

const KEY = { "x-api-key": "sk-mine" };

/** A run whose server shut down in mid-answer, and the server that has followed it. */
async function handedOver(headers = {}) {
  const runsOptions = { storage: new InMemoryStorage(), presenceTtlMs: 200 };
  const { model, called } = heldModel();
  const old = await serve({ model, runsOptions });
  const asking = old.post("/api/agents/assistant/run", { input: "x" }, headers);
  await called();
  await old.runs.close({ graceMs: 0 });
  const reply = await asking;
  const next = await serve({ model: scriptedModel(["Back."]), runsOptions });
  const { runId } = reply.body;
  return { ...next, reply, runId, state: await next.runs.for(undefined).wait(runId) };
}

it("a caller whose server shuts down is told the run's id, and the next server finishes it", async () => {
  const { reply, state, open, runId } = await handedOver();
  expect(reply).toMatchObject({ status: 503, body: { error: { code: "interrupted" } } });
  expect(state).toMatchObject({ status: "completed", text: "Back." });
  const events = await collect(eventsOf(await open("GET", `/api/runs/${runId}/events`)));
  expect(events.map(({ id }) => Number(id))).toEqual(events.map((_event, index) => index + 1));
});

it("a run that lost its caller's key goes on when the key is sent again", async () => {
  const { get, post, runId, model } = await handedOver(KEY);
  expect((await get(`/api/runs/${runId}`)).body).toMatchObject({
    status: "auth-required",
    missingKeys: ["scripted"],
  });
  expect((await post(`/api/runs/${runId}/resume`)).body.error.code).toBe("missing_api_key");
  expect((await post(`/api/runs/${runId}/resume`, undefined, KEY)).body).toMatchObject({
    status: "completed",
    text: "Back.",
  });
  expect(model.requests.map(({ keys }) => keys)).toEqual([{ scripted: "sk-mine" }]);
});

it("over A2A it is auth-required, and any message with the key has it go on", async () => {
  const { rpc, runId: id } = await handedOver(KEY);
  const { status } = (await rpc("tasks/get", { id })).body.result;
  expect([status.state, status.message.parts[1].data]).toEqual([
    "auth-required",
    { missingKeys: ["scripted"] },
  ]);
  const { result } = (await rpc("message/send", { message: message("Here", { taskId: id }) }, KEY)).body;
  expect([result.status.state, result.artifacts[0].parts[0].text]).toEqual(["completed", "Back."]);
});
