import { expect, it } from "vitest";
import { ALICE, BOB, serve, twoUsers } from "./harness.js";
import { payingAgent } from "./payments.js";

const RUN = "/api/agents/assistant/run";
const STREAM = "/api/agents/assistant/stream";
const KEYED = { ...ALICE, "idempotency-key": "k" };

it("lists a user's runs newest first, by page, session and status", async () => {
  const { post, get } = await serve({ authenticate: twoUsers });
  const ids = [];
  for (const sessionId of ["a", "b", "a"])
    ids.unshift((await post(RUN, { input: "x", sessionId }, ALICE)).body.runId);
  const list = async (query) => (await get(`/api/runs?${query}`, ALICE)).body;
  const idsOf = ({ runs }) => runs.map(({ runId }) => runId);
  const first = await list("limit=2&cursor=&status=");
  expect([first.total, ...idsOf(first), ...idsOf(await list(`cursor=${first.nextCursor}`))]).toEqual([
    3,
    ...ids,
  ]);
  expect(idsOf(await list("sessionId=a&status=completed"))).toEqual([ids[0], ids[2]]);
  expect(idsOf(await list("status=failed"))).toEqual([]);
  for (const query of ["limit=0", "limit=101", "limit=x", "status=done", "cursor=x", "limit=1&limit=2"])
    expect((await list(query)).error.code).toBe("invalid_input");
});

it("starts one run for one Idempotency-Key, for each user and for one request", async () => {
  const { post, model } = await serve({ authenticate: twoUsers });
  const [one, two] = await Promise.all([1, 2].map(() => post(RUN, { input: "x" }, KEYED)));
  expect([one.body.status, two.body]).toEqual(["completed", one.body]);
  expect((await post(STREAM, { input: "x" }, KEYED)).text).toContain(one.body.runId);
  expect((await post(RUN, { input: "other" }, KEYED)).status).toBe(409);
  expect(model.requests).toHaveLength(1);
  expect((await post(RUN, { input: "x" }, { ...KEYED, ...BOB })).body.runId).not.toBe(one.body.runId);
});

it("ends a repeated stream at a wait that is open, and goes past one that is over", async () => {
  const { post } = await serve({ ...payingAgent(), authenticate: twoUsers });
  const lastEvent = async () =>
    [...(await post(STREAM, { input: "x" }, KEYED)).text.matchAll(/^data: (.*)/gm)]
      .map(([, json]) => JSON.parse(json))
      .at(-1);
  const { runId, requests } = await lastEvent();
  expect((await lastEvent()).type).toBe("run.suspended");
  await post(`/api/runs/${runId}/requests/${requests[0].id}`, { approved: true }, ALICE);
  expect((await lastEvent()).type).toBe("run.completed");
});
