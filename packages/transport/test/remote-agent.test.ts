import { randomUUID } from "node:crypto";
import { TaskState } from "@a2a-js/sdk";
import { Agent, KeelsonError, Runs, Team } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { DefaultRequestHandler, InMemoryTaskStore } from "a2a-sdk-0.3/server";
import { agentCardHandler, jsonRpcHandler, restHandler, UserBuilder } from "a2a-sdk-0.3/server/express";
import express from "express";
import { describe, expect, it, vi } from "vitest";
import { RemoteAgent } from "../src/index.js";
import { RemoteTask } from "../src/remote/remote-task.js";
import { payments, receiver } from "./a2a-fixtures.js";
import { collect, heldModel, listen, runnable, serve, twoUsers } from "./harness.js";

const remoteAt = (url, options = {}) => new RemoteAgent({ name: "far", url, registry: false, ...options });

async function farAway(serverOptions = {}, options = {}) {
  const server = await serve({ authenticate: twoUsers, traceArtifacts: true, ...serverOptions });
  const tasks = async () => (await server.runs.for("alice").list()).runs;
  return { ...server, tasks, remote: remoteAt(server.url, { token: "alice-token", ...options }) };
}

describe.each([
  ["streams", { streamArtifacts: true }],
  ["does not stream", { streaming: false }],
])("a Keelson server that %s", (_name, options) => {
  it("answers, and keeps each of our users' sessions apart", async () => {
    const { remote, model } = await farAway(options);
    const events = await collect(
      remote.stream("One", { userId: "a", sessionId: "s", apiKey: "sk-ours", keys: { scripted: "sk-ours" } }),
    );
    expect(events.flatMap(({ type, text }) => (type === "text.delta" ? text : [])).join("")).toBe(
      'You said: "One"',
    );
    expect(events.at(-1)).toMatchObject({
      type: "run.completed",
      text: 'You said: "One"',
      output: undefined,
    });
    await remote.run("Two", { userId: "a", sessionId: "s" });
    await remote.run("Three", { userId: "b", sessionId: "s" });
    const asked = model.requests.map(({ messages }) =>
      messages.filter(({ role }) => role === "user").map(({ content }) => content),
    );
    expect(asked).toEqual([["One"], ["One", "Two"], ["Three"]]);
    expect(model.requests[0].keys).toBeUndefined();
  });

  it("has its approvals become ours, which survive a restart here", async () => {
    const { paid, model, agent } = payments([[1, 2], [3]]);
    const { remote } = await farAway({ ...options, model, agent });
    const storage = new InMemoryStorage();
    const restarted = () => new Runs({ storage }).for("u");
    const { runId } = await restarted().start(remote, "Pay");
    const seen = [];
    for (let run = await restarted().wait(runId); run.requests; run = await restarted().wait(runId)) {
      const [{ id, args, requestedBy }] = run.requests;
      seen.push([requestedBy, args.euros]);
      await restarted().answer(runId, id, { approved: args.euros !== 2 }, { runnable: remote });
    }
    expect(seen).toEqual([1, 2, 3].map((euros) => ["far", euros]));
    expect([(await restarted().get(runId)).text, paid]).toEqual(["Done.", [1, 3]]);
  });

  it("is stopped when the team that it belongs to is canceled", async () => {
    const { model, called } = heldModel();
    const { remote, tasks } = await farAway({ ...options, model });
    const runs = new Runs().for("u");
    const { runId } = await runs.start(
      new Team({ name: "crew", mode: "handoff", members: [remote], registry: false }),
      "x",
    );
    await called();
    expect((await runs.cancel(runId)).status).toBe("canceled");
    await vi.waitUntil(() => model.requests[0].signal.aborted, { timeout: 10_000 });
    await vi.waitFor(async () => expect(await tasks()).toMatchObject([{ status: "canceled" }]));
  });

  it("says why its task failed, without our token", async () => {
    const model = scriptedModel([new KeelsonError("provider_quota", "No credit for alice-token.")]);
    await expect((await farAway({ ...options, model })).remote.run("x")).rejects.toMatchObject({
      code: "provider_rejected",
      message: 'Remote agent "far" left its task as failed: No credit for [secret].',
    });
  });
});

it("picks the task up again when its stream breaks, and sends the message once", async () => {
  const { remote, registry, server, tasks } = await farAway({ streamArtifacts: true });
  let mayFinish = false;
  registry.add(
    runnable("assistant", async function* () {
      yield { type: "text.delta", text: "First" };
      await vi.waitUntil(() => mayFinish, { timeout: 10_000 });
      return "First second";
    }),
  );
  let text = "";
  for await (const event of remote.stream("x")) {
    if (event.type !== "text.delta") continue;
    text += event.text;
    if (!mayFinish) server.closeAllConnections();
    mayFinish = true;
  }
  expect([text, (await tasks()).length]).toEqual(["First second", 1]);
});

it("cancels a task that takes too long, or that asks when no one can answer", async () => {
  const slow = await farAway({ model: heldModel().model }, { timeoutMs: 300 });
  await expect(slow.remote.run("x")).rejects.toMatchObject({ code: "timeout" });
  const { model, agent } = payments([1]);
  const asking = await farAway({ model, agent });
  await expect(asking.remote.run("x")).rejects.toMatchObject({ code: "input_required" });
  expect(await asking.tasks()).toMatchObject([{ status: "canceled" }]);
  expect((await slow.tasks()).filter(({ status }) => status !== "canceled")).toEqual([]);
});

it("works as a tool, and as a member is told the conversation but not what is remembered", async () => {
  const { remote, model } = await farAway();
  const boss = scriptedModel([{ toolCalls: [{ name: "ask_far", args: { input: "Hi" } }] }, "Relayed."]);
  await new Agent({ model: boss, tools: [remote] }).run("x");
  expect(boss.requests[1].messages.at(-1).content[0].content).toBe('You said: "Hi"');
  const conversation = ["system", "user", "assistant"].map((role) => ({ role, content: `by ${role}` }));
  await remote.run("Now", { conversation });
  expect(model.requests[1].messages.at(-1).content.map(({ text }) => text)).toEqual([
    "The conversation so far:\nuser: by user\nassistant: by assistant\n\n",
    "Now",
  ]);
});

it("names the cause when it cannot connect, and sends its token to no other origin", async () => {
  const other = await receiver((_count, response) => response.sendStatus(404));
  const { url, server } = await farAway({ url: other.url });
  await expect(remoteAt(url, { token: "alice-token" }).run("x")).rejects.toThrow("allowedOrigins");
  expect(other.requests).toEqual([]);
  await expect(remoteAt(other.url).run("x")).rejects.toThrow("no agent card");
  await expect((await farAway({}, { token: "wrong" })).remote.run("x")).rejects.toThrow(
    "401. Check its token",
  );
  server.closeAllConnections();
  await new Promise((resolve) => server.close(resolve));
  await expect(remoteAt(url).run("x")).rejects.toMatchObject({ code: "provider_unavailable" });
  expect(() => remoteAt("far.example")).toThrow('Remote agent "far": url must be');
});

describe.each(["JSONRPC", "HTTP+JSON"])(
  "an agent on the official 0.3 server, over %s",
  (preferredTransport) => {
    const said = (text) => ({
      kind: "message",
      role: "agent",
      messageId: randomUUID(),
      parts: [{ kind: "text", text }],
    });

    async function official(execute) {
      const app = express();
      const { url } = await listen(app);
      const card = {
        name: "old",
        description: "",
        version: "1",
        protocolVersion: "0.3.0",
        url: `${url}/a2a`,
        preferredTransport,
      };
      const modes = {
        defaultInputModes: ["text"],
        defaultOutputModes: ["text"],
        skills: [],
        capabilities: { streaming: true },
      };
      const requestHandler = new DefaultRequestHandler({ ...card, ...modes }, new InMemoryTaskStore(), {
        async execute(request, bus) {
          const { taskId, contextId } = request;
          for (const event of execute(request)) bus.publish({ taskId, contextId, ...event });
          bus.finished();
        },
      });
      app.use("/.well-known/agent.json", agentCardHandler({ agentCardProvider: requestHandler }));
      const handler = preferredTransport === "JSONRPC" ? jsonRpcHandler : restHandler;
      app.use("/a2a", handler({ requestHandler, userBuilder: UserBuilder.noAuthentication }));
      return remoteAt(url);
    }

    it("may answer with a message", async () => {
      expect((await (await official(() => [said("Hello")])).run("x")).text).toBe("Hello");
    });

    it("may ask a question, and answer with text, data and a file", async () => {
      const remote = await official(function* ({ task, taskId, userMessage }) {
        const status = (state, message) => ({
          kind: "status-update",
          final: true,
          status: { state, message },
        });
        yield task ?? { kind: "task", id: taskId, status: { state: "submitted" } };
        if (!task) return yield status("input-required", said("Which city?"));
        const file = { kind: "file", file: { uri: "https://files.test/a.png", mimeType: "image/png" } };
        const parts = [
          { kind: "text", text: `Sunny in ${userMessage.parts[0].text}` },
          { kind: "data", data: { c: 20 } },
          file,
        ];
        yield { kind: "artifact-update", artifact: { artifactId: "a", parts } };
        yield status("completed");
      });
      const onInput = vi.fn(() => ({ value: "Oslo" }));
      expect(await remote.run("Weather?", { onInput })).toMatchObject({
        text: "Sunny in Oslo",
        output: { c: 20 },
        files: [{ type: "image", url: "https://files.test/a.png" }],
      });
      expect(onInput.mock.calls).toMatchObject([[{ kind: "question", prompt: "Which city?" }]]);
    });
  },
);

it("does not read the answer anew for an agent that says it is working with every chunk", () => {
  const task = new RemoteTask();
  let reads = 0;
  const part = {
    get content() {
      reads++;
      return { $case: "text", value: "a" };
    },
  };
  const update = ($case, value) => task.apply({ payload: { $case, value } });
  for (let count = 0; count < 200; count++) {
    update("artifactUpdate", { artifact: { artifactId: "x", parts: [part] }, append: count > 0 });
    update("statusUpdate", { status: { state: TaskState.TASK_STATE_WORKING } });
  }
  expect(reads).toBeLessThan(400);
  expect(task.answer().text).toBe("a".repeat(200));
});
