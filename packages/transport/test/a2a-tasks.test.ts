import { Workflow } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { payments } from "./a2a-fixtures.js";
import { ALICE, BOB, collect, eventsOf, message, NO_USAGE, runnable, serve, twoUsers } from "./harness.js";

const V1 = { "a2a-version": "1.0" };
const data = (...values) => ({ parts: values.map((value) => ({ kind: "data", data: value })) });

async function waitingTask(amounts, options = {}) {
  const { paid, ...setup } = payments(amounts);
  const server = await serve({ authenticate: twoUsers, ...setup, ...options });
  const send = async (text, fields = {}, headers = ALICE) =>
    (await server.rpc("message/send", { message: message(text, fields) }, headers)).body;
  const { result: task } = await send("Pay");
  const reply = (text, fields = {}, headers = ALICE) => send(text, { taskId: task.id, ...fields }, headers);
  return { ...server, paid, task, reply, requests: task.status.message.parts[1].data.requests };
}

describe("an approval", () => {
  it("takes a plain yes, or a no with its reason, one request after the other", async () => {
    const { reply, paid, model } = await waitingTask([1, 2]);
    const { result: half } = await reply("No, too much.");
    expect([half.status.state, half.status.message.parts[0].text]).toEqual([
      "input-required",
      expect.stringContaining('{"euros":2}'),
    ]);
    const { result } = await reply(" Yes! ");
    expect([result.status.state, paid]).toEqual(["completed", [2]]);
    expect(JSON.stringify(model.requests[1].messages)).toContain("too much.");
    expect(result.history.filter(({ role }) => role === "user").map(({ parts }) => parts[0].text)).toEqual([
      "Pay",
      "No, too much.",
      "Yes!",
    ]);
  });

  it("is not given by words that only look like a yes, a wrong id, or another user", async () => {
    const { reply, paid, requests, rpc, task } = await waitingTask([1, 2]);
    const first = { requestId: requests[0].id, approved: true };
    for (const [attempt, complaint] of [
      [reply("yes, but only half"), 'Answer "yes" or "no"'],
      [reply("nothing against it"), 'Answer "yes" or "no"'],
      [reply("", data({ approved: true, args: { euros: 9 } })), "nothing else"],
      [reply("", data(first, { requestId: "other", approved: true })), requests[1].id],
      [reply("", data(first, first)), "repeated"],
      [reply("yes", { contextId: "other" }), "contextId"],
      [reply("yes", {}, BOB), "no task"],
    ])
      expect((await attempt).error.message).toContain(complaint);
    const { result } = (await rpc("tasks/get", { id: task.id }, ALICE)).body;
    expect([result.status.message.parts[1].data.requests, paid]).toEqual([requests, []]);
  });

  it("of several calls can be one message", async () => {
    const { reply, paid, requests } = await waitingTask([1, 2]);
    const answers = data(...requests.map(({ id }) => ({ requestId: id, approved: true })));
    const { result } = await reply("", answers);
    expect([result.status.state, paid, result.history[2].parts]).toEqual([
      "completed",
      [1, 2],
      answers.parts,
    ]);
  });

  it.each([
    ["in the same step", [1, 2]],
    ["in the next step", [[1], [2]]],
  ])("that is sent again, even at once, does not approve a call %s", async (_name, amounts) => {
    const { reply, paid } = await waitingTask(amounts);
    const yes = () => reply("yes", { messageId: "m-2" });
    for (const { result } of [...(await Promise.all([yes(), yes()])), await yes()])
      expect(result.status.message.parts[1].data.requests).toMatchObject([{ args: { euros: 2 } }]);
    expect(paid).not.toContain(2);
  });

  it("is followed to the task's end by a 1.0 client that subscribes while it waits", async () => {
    const { reply, open, task } = await waitingTask([1]);
    const subscribed = await open("GET", `/a2a/rest/tasks/${task.id}:subscribe`, undefined, {
      ...ALICE,
      ...V1,
    });
    await reply("yes");
    const events = await collect(eventsOf(subscribed));
    expect(events.at(-1).data.statusUpdate.status.state).toBe("TASK_STATE_COMPLETED");
  });

  it("can be given to another server on the same storage", async () => {
    const runsOptions = { storage: new InMemoryStorage() };
    const { task } = await waitingTask([1], { runsOptions });
    const { paid, agent } = payments([1]);
    const other = await serve({
      authenticate: twoUsers,
      runsOptions,
      agent,
      model: scriptedModel(["Done."]),
    });
    const { body } = await other.rpc("message/send", { message: message("yes", { taskId: task.id }) }, ALICE);
    expect([body.result.status.state, paid]).toEqual(["completed", [1]]);
  });
});

it("a workflow's question takes words, read as what its schema wants", async () => {
  const { rpc, registry } = await serve();
  const steps = [{ name: "age", waitFor: "How old?", schema: z.number(), saveAs: "age" }];
  new Workflow({ name: "form", steps, answer: ({ age }) => `${age + 1}`, registry });
  const send = async (text, fields) =>
    (await rpc("message/send", { message: message(text, fields) })).body.result;
  const { id: taskId, status } = await send("x", { metadata: { agentName: "form" } });
  expect(status.message.parts[0].text).toBe("How old?");
  expect((await send("old", { taskId })).status.message.parts[0].text).toMatch(/number[\s\S]*How old\?/);
  expect((await send("41", { taskId })).artifacts[0].parts[0].text).toBe("42");
});

it("strangers with no identity who both count their messages from 1 get tasks of their own", async () => {
  const { rpc } = await serve();
  const send = async (messageId) =>
    (await rpc("message/send", { message: message("Hi", { messageId }) })).body.result.id;
  expect(await send("1")).not.toBe(await send("1"));
  const unguessable = "0b9d5e0e-3c1c-4a86-9d0e-6a1f6a0d2b11";
  expect(await send(unguessable)).toBe(await send(unguessable));
});

it("the history gives data back as data, and an answer may be data and files alone", async () => {
  const { rpc, registry } = await serve();
  const files = [{ type: "file", name: "a.txt", data: "aGk=", mediaType: "text/plain" }];
  registry.add({
    kind: "agent",
    name: "assistant",
    async *stream(_input, { runId, sessionId }) {
      yield { type: "run.started", runId, sessionId };
      yield { type: "run.completed", runId, sessionId, text: "", output: { n: 1 }, files, usage: NO_USAGE };
    },
  });
  const parts = [{ kind: "text", text: '{"a":1}' }, ...data({ a: 1 }).parts];
  const { result } = (await rpc("message/send", { message: message("", { parts }) })).body;
  expect(result.history[0].parts).toEqual(parts);
  expect(result.artifacts[0].parts).toEqual([
    { kind: "data", data: { n: 1 } },
    { kind: "file", file: { name: "a.txt", bytes: "aGk=", mimeType: "text/plain" } },
  ]);
});

it("data that middleware has made into other text is given back as text", async () => {
  const input = (call, next) => next({ input: call.input.replace("4111", "[card]") });
  const { rpc } = await serve({ agent: { middleware: [{ name: "redact", input }] } });
  const { body } = await rpc("message/send", { message: message("", data({ card: 4111 })) });
  expect(body.result.history[0].parts).toEqual([{ kind: "text", text: '{"card":[card]}' }]);
});

it("a server may answer with a message in place of a task", async () => {
  const { rpc } = await serve({ repliesWithMessage: ({ input }) => input === "short" });
  const kindOf = async (text) => (await rpc("message/send", { message: message(text) })).body.result.kind;
  expect([await kindOf("short"), await kindOf("long")]).toEqual(["message", "task"]);
});

it("the card lists the given skills first, and a server that denies streaming refuses it", async () => {
  const skills = [{ id: "review", name: "Review", description: "Reviews code" }];
  const { get, rpc } = await serve({ skills, streaming: false });
  const { body } = await get("/.well-known/agent-card.json");
  expect(body).toMatchObject({
    capabilities: { streaming: false },
    skills: [skills[0], { id: "assistant" }],
  });
  expect((await rpc("SendStreamingMessage", { message: message("x") }, V1)).body.error.code).toBe(-32004);
});

it("the card of a server that prefers 1.0 has the older fields only for those who ask", async () => {
  const { get } = await serve({ protocolVersion: "1.0" });
  const urlOf = async (name, headers) => (await get(`/.well-known/${name}.json`, headers)).body.url;
  expect(await urlOf("agent-card")).toBeUndefined();
  expect(await urlOf("agent-card", { "a2a-version": "0.3" })).toContain("/a2a/jsonrpc");
  expect(await urlOf("agent")).toContain("/a2a/jsonrpc");
});

it.each(["application/json", "application/a2a+json"])(
  "REST answers a client that accepts %s in it",
  async (accept) => {
    const { get } = await serve();
    for (const path of ["/a2a/rest/tasks", "/a2a/rest/tasks/absent"])
      expect((await get(path, { ...V1, accept })).headers.get("content-type")).toBe(
        `${accept}; charset=utf-8`,
      );
  },
);

it.each([
  ["JSON-RPC", (method, params) => ["/", { jsonrpc: "2.0", id: 1, method, params }]],
  [
    "REST",
    (method, params) => [
      method === "SubscribeToTask" ? `/a2a/rest/tasks/${params.id}:subscribe` : "/a2a/rest/message:stream",
      params,
    ],
  ],
])("a client that drops resumes by event id over %s, and misses nothing", async (_name, request) => {
  const { open, registry } = await serve({ streamArtifacts: true });
  registry.add(
    runnable("assistant", async function* () {
      for (const text of ["a", "b", "c"]) {
        yield { type: "text.delta", text };
        yield { type: "reasoning.delta", text: "between" };
      }
      return "abc";
    }),
  );
  const read = async (method, params, headers = {}) => {
    const events = await collect(
      eventsOf(await open("POST", ...request(method, params), { ...V1, ...headers })),
    );
    return events.map(({ id, data: sent }) => ({ id, ...(sent.result ?? sent) }));
  };
  const textOf = (events) =>
    events
      .map(
        ({ task, artifactUpdate }) => (task?.artifacts?.[0] ?? artifactUpdate?.artifact)?.parts[0].text ?? "",
      )
      .join("");
  const whole = await read("SendStreamingMessage", { message: message("x") });
  expect(whole.length).toBeGreaterThan(5);
  for (const { id } of whole.slice(1)) {
    const rest = await read("SubscribeToTask", { id: whole[0].task.id }, { "last-event-id": id });
    expect(textOf(rest)).toBe("abc");
    // The last chunk and the final status come from one event, so the chunk still has the id before it.
    const missed = whole
      .slice(1)
      .filter((event) => +event.id + (event.artifactUpdate?.lastChunk ? 1 : 0) > +id);
    expect(rest.slice(1)).toEqual(missed);
  }
});
