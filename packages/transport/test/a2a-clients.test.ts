import { setTimeout as sleep } from "node:timers/promises";
import { Agent, KeelsonError } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { beforeEach, describe, expect, it, vi } from "vitest";
import * as z from "zod";
import { assemble, CLIENTS } from "./a2a-clients.js";
import { payments, receiver } from "./a2a-fixtures.js";
import { ALICE, BOB, collect, heldModel, runnable, serve, twoUsers, watchConsole } from "./harness.js";

const outline = (events) => events.map(({ kind, status }) => status?.state ?? kind);

describe.each(CLIENTS)("the official $version client over $binding", ({ version, binding, connect }) => {
  // This client cannot tell a chunk that appends from one that replaces, so it is sent the answer whole.
  const takesChunks = !(version === "0.3" && binding === "HTTP+JSON");
  let printed = [];
  beforeEach(() => {
    printed = watchConsole();
    return () => expect(printed).toEqual([]);
  });

  async function start(options = {}) {
    const server = await serve({ authenticate: twoUsers, ...options });
    return { ...server, client: await connect(server.url, ALICE) };
  }

  it("completes a task, and goes on in its context", async () => {
    const { client, model, get } = await start({ model: scriptedModel(["Hello, Ada.", "Ada."]) });
    const task = await client.send("I am Ada", { messageId: "sent-id" });
    expect(task).toMatchObject({
      status: { state: "completed" },
      artifacts: [{ parts: [{ text: "Hello, Ada." }] }],
      history: [{ role: "user", messageId: "sent-id", parts: [{ text: "I am Ada" }] }, { role: "agent" }],
    });
    await client.send("Who am I?", { contextId: task.contextId });
    expect(model.requests[1].messages.map(({ content }) => content)).toEqual([
      "I am Ada",
      "Hello, Ada.",
      "Who am I?",
    ]);
    expect((await get(`/api/runs/${task.id}`, ALICE)).body.sessionId).toBe(task.contextId);
  });

  it("sends without blocking, and gets the task with as much history as it asks for", async () => {
    const { model, release } = heldModel();
    const { client, runs } = await start({ model });
    const { id, status } = await client.send("x", {}, false);
    expect(status.state).toBe("submitted");
    release();
    await runs.for("alice").wait(id);
    const roles = async (length) => ((await client.get(id, length)).history ?? []).map(({ role }) => role);
    expect(await Promise.all([undefined, 3, 1, 0].map(roles))).toEqual([
      ["user", "agent"],
      ["user", "agent"],
      ["agent"],
      [],
    ]);
  });

  it("streams the answer whole by default", async () => {
    const { client } = await start({ model: scriptedModel(["Once upon a time"]) });
    const events = await collect(client.stream("x"));
    expect(outline(events)).toEqual(["submitted", "working", "artifact-update", "completed"]);
    expect(events[2]).toMatchObject({ lastChunk: true, artifact: { parts: [{ text: "Once upon a time" }] } });
    if (version === "0.3") expect(events.at(-1).final).toBe(true);
  });

  it("streams chunks, where a new or restarted step replaces what came before", async () => {
    const { client, registry } = await start({ streamArtifacts: true });
    registry.add(
      runnable("assistant", async function* () {
        yield { type: "text.delta", text: "Let me look." };
        yield { type: "step.started", step: 2 };
        yield { type: "text.delta", text: "Wrong" };
        yield { type: "step.restarted", step: 2 };
        yield { type: "text.delta", text: "Right" };
        yield { type: "reasoning.delta", text: "Private" };
        yield { type: "text.delta", text: " answer" };
        return "Right answer";
      }),
    );
    const chunks = (await collect(client.stream("x"))).filter(({ artifact }) => artifact);
    const drafts = takesChunks ? ["Let me look.", "Wrong", "Right", "Right answer"] : [];
    expect(chunks.map((_, n) => assemble(chunks.slice(0, n + 1)))).toEqual([...drafts, "Right answer"]);
    expect(chunks.findIndex(({ lastChunk }) => lastChunk)).toBe(drafts.length);
  });

  it("resubscribes in mid-answer, and neither loses nor repeats a word", async () => {
    const { client, registry } = await start({ streamArtifacts: true });
    let mayFinish = false;
    registry.add(
      runnable("assistant", async function* () {
        yield { type: "text.delta", text: "First" };
        await vi.waitUntil(() => mayFinish, { timeout: 20_000 });
        yield { type: "text.delta", text: " second" };
        return "First second";
      }),
    );
    let id = "";
    for await (const event of client.stream("x")) {
      id = event.taskId;
      if (takesChunks ? event.artifact : id) break;
    }
    const stream = client.resubscribe(id);
    const { value: snapshot } = await stream.next();
    expect([snapshot.status.state, assemble([snapshot])]).toEqual(["working", takesChunks ? "First" : ""]);
    mayFinish = true;
    const rest = await collect(stream);
    expect([rest.at(-1).status.state, assemble([snapshot, ...rest])]).toEqual(["completed", "First second"]);

    const afterwards = collect(client.resubscribe(id));
    if (version === "0.3") expect(assemble(await afterwards)).toBe("First second");
    else await expect(afterwards).rejects.toMatchObject({ name: "UnsupportedOperationError" });
  });

  it("cancels a task, which stops the model and ends the stream", async () => {
    const { model, called } = heldModel();
    const { client } = await start({ model });
    const stream = client.stream("x");
    const { id } = (await stream.next()).value;
    await called();
    expect((await client.cancel(id)).status.state).toBe("canceled");
    expect(model.requests[0].signal.aborted).toBe(true);
    expect(outline(await collect(stream)).at(-1)).toBe("canceled");
  });

  it("sends text, files and data, and receives structured output as data", async () => {
    const agent = { output: z.object({ n: z.number() }) };
    const { client, model } = await start({ model: scriptedModel(['{"n":1}']), agent });
    const task = await client.send([
      { kind: "text", text: "Look" },
      { kind: "file", file: { bytes: "AAEC/w==", mimeType: "image/png" } },
      { kind: "file", file: { uri: "https://files.test/a.pdf", mimeType: "application/pdf" } },
      { kind: "data", data: { data: 1 } },
    ]);
    expect(model.requests[0].messages[0].content).toEqual([
      { type: "text", text: "Look" },
      { type: "image", data: "AAEC/w==", mediaType: "image/png" },
      { type: "file", url: "https://files.test/a.pdf", mediaType: "application/pdf" },
      { type: "text", text: '{"data":1}' },
    ]);
    expect(task.artifacts[0].parts).toMatchObject([{ text: '{"n":1}' }, { data: { n: 1 } }]);
  });

  it("addresses an agent by name", async () => {
    const { client, registry } = await start();
    new Agent({ name: "poet", model: scriptedModel(["A rose."]), registry });
    expect(assemble([await client.send("x", { metadata: { agentName: "poet" } })])).toBe("A rose.");
    await expect(client.send("x", { metadata: { agentName: "nobody" } })).rejects.toThrow("assistant, poet");
  });

  it("reads why a task failed", async () => {
    const model = scriptedModel(() => new KeelsonError("missing_api_key", "Set OPENAI_API_KEY."));
    const { client } = await start({ model });
    const status = { state: "failed", message: { parts: [{ text: "Set OPENAI_API_KEY." }] } };
    expect(await client.send("x")).toMatchObject({ status });
    expect((await collect(client.stream("x"))).at(-1)).toMatchObject({ status });
  });

  it("finds no task of another user's, and gets nowhere without a token", async () => {
    const { client, url } = await start();
    const { id } = await client.send("x");
    const bob = await connect(url, BOB);
    const attempts = [bob.get, bob.cancel, bob.listPushConfigs, (taskId) => collect(bob.resubscribe(taskId))];
    for (const attempt of [...attempts, (taskId) => bob.send("x", { taskId })]) {
      await expect(attempt(id)).rejects.toThrow(/no task with this id|Task not found/);
    }
    await expect((await connect(url, {})).send("x")).rejects.toThrow("A token is needed");
  });

  it("gets the protocol's errors for what cannot be done", async () => {
    const { client } = await start({ pushNotifications: false });
    const { id } = await client.send("x");
    const kindOf = (attempt) => attempt.catch((error) => error.constructor.name);
    expect(await kindOf(client.get("absent"))).toContain("TaskNotFound");
    expect(await kindOf(client.cancel(id))).toContain("TaskNotCancelable");
    expect(await kindOf(client.send("x", { taskId: id }))).toContain("UnsupportedOperation");
    expect(await kindOf(client.listPushConfigs(id))).toContain("PushNotificationNotSupported");
    await expect(collect(client.stream(" "))).rejects.toThrow("message.parts is empty");
  });

  it("gets the same task for a message that it sends again, and another user does not", async () => {
    const { client, model, url } = await start();
    const send = (sender, text) => sender.send(text, { messageId: "m-1" });
    const [first, ...repeats] = await Promise.all([1, 2, 3].map(() => send(client, "x")));
    expect(repeats).toEqual([first, first]);
    expect(assemble(await collect(client.stream("x", { messageId: "m-1" })))).toBe(assemble([first]));
    expect(model.requests).toHaveLength(1);
    expect((await client.get(first.id)).history[0].messageId).toBe("m-1");
    const others = [await send(client, "other words"), await send(await connect(url, BOB), "x")];
    expect(new Set([first, ...others].map(({ id }) => id)).size).toBe(3);
  });

  it("is asked for an approval, and gives it in a message to the task", async () => {
    const { paid, ...options } = payments([5], "Paid.");
    const { client } = await start(options);
    const events = await collect(client.stream("Pay"));
    const { taskId, status, final } = events.at(-1);
    expect([status.state, status.message.parts[0].text]).toEqual([
      "input-required",
      'assistant asks to call pay with {"euros":5}. Answer "yes" or "no".',
    ]);
    if (version === "0.3" && binding === "JSONRPC") expect(final).toBe(true);
    expect(paid).toEqual([]);
    const data = { requestId: status.message.parts[1].data.requests[0].id, approved: true };
    const task = await client.send([{ kind: "data", data }], { taskId });
    expect([task.id, task.status.state, assemble([task]), paid]).toEqual([taskId, "completed", "Paid.", [5]]);
    expect(task.history.map(({ role }) => role)).toEqual(["user", "agent", "user", "agent"]);
  });

  it("registers a webhook, which is sent the task when it ends", async () => {
    const { model, release } = heldModel();
    const { client } = await start({ model, pushNotifications: { allowedPrivateHosts: ["127.0.0.1"] } });
    const hook = await receiver();
    const { id } = await client.send("x", {}, false);
    await client.setPushConfig(id, { id: "gone", url: `${hook.url}/gone` });
    await client.setPushConfig(id, { id: "kept", url: `${hook.url}/kept`, token: "t-1" });
    await client.deletePushConfig(id, "gone");
    expect(await client.listPushConfigs(id)).toMatchObject([
      { id: "kept", url: `${hook.url}/kept`, token: "t-1" },
    ]);
    release();
    const [{ path, headers, body }] = await hook.received(1);
    expect([path, headers["x-a2a-notification-token"]]).toEqual(["/kept", "t-1"]);
    const artifacts = [{ parts: [{ text: "At last." }] }];
    expect(body).toMatchObject(
      version === "0.3"
        ? { kind: "task", id, status: { state: "completed" }, artifacts }
        : { task: { id, status: { state: "TASK_STATE_COMPLETED" }, artifacts } },
    );
  });

  it.runIf(version === "1.0")("lists its own tasks, the latest first, in pages", async () => {
    const { client, url } = await start();
    const ids = [];
    for (const contextId of ["a", "b", "b"]) {
      ids.unshift((await client.send("x", { contextId })).id);
      await sleep(2);
    }
    const idsOf = ({ tasks }) => tasks.map(({ id }) => id);
    const page = await client.list({ pageSize: 2 });
    expect([idsOf(page), page.totalSize, page.tasks[0].artifacts]).toEqual([ids.slice(0, 2), 3, []]);
    const last = await client.list({ pageSize: 2, pageToken: page.nextPageToken, includeArtifacts: true });
    expect([idsOf(last), last.nextPageToken, last.tasks[0].artifacts.length]).toEqual([[ids[2]], "", 1]);
    expect(idsOf(await client.list({ contextId: "b", status: "TASK_STATE_COMPLETED" }))).toEqual(
      ids.slice(0, 2),
    );
    expect(idsOf(await client.list({ status: "TASK_STATE_WORKING" }))).toEqual([]);
    expect(idsOf(await (await connect(url, BOB)).list({}))).toEqual([]);
  });

  it("is told when the server is full", async () => {
    const { client } = await start({ model: heldModel().model, runsOptions: { maxInFlight: 1 } });
    await client.send("x", {}, false);
    await expect(client.send("x")).rejects.toThrow("limit of 1 runs");
    await expect(collect(client.stream("x"))).rejects.toThrow("limit of 1 runs");
  });
});
