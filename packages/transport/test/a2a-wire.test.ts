import { Agent, Runs } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import express from "express";
import { describe, expect, it, vi } from "vitest";
import { createA2AServer } from "../src/index.js";
import {
  collect,
  echoModel,
  eventsOf,
  heldModel,
  listen,
  message,
  serve,
  twoUsers,
  watchConsole,
} from "./harness.js";

const V1 = { "a2a-version": "1.0" };
const CARD = "/.well-known/agent-card.json";

function serveAgents(names, options = {}) {
  const agentOf = (name) => new Agent({ name: "inner", model: scriptedModel(() => name), registry: false });
  const app = express();
  createA2AServer(app, {
    agents: Object.fromEntries(names.map((name) => [name, agentOf(name)])),
    ...options,
  });
  return listen(app);
}

describe("the agent card", () => {
  it("describes the agents at both addresses", async () => {
    const provider = { organization: "Acme", url: "https://acme.test" };
    const { get, url } = await serveAgents(["assistant", "calculator"], { basePath: "/", provider });
    const { body } = await get("/.well-known/agent.json");
    expect(body).toMatchObject({
      description: "Multi-agent server with 2 agents: assistant, calculator",
      url: `${url}/a2a/jsonrpc`,
      protocolVersion: "0.3.0",
      version: "1.0.0",
      provider,
      capabilities: { streaming: true, pushNotifications: true },
      skills: [{ id: "assistant", name: "assistant" }, { id: "calculator" }],
    });
    expect(body.security).toBeUndefined();
    expect((await get(CARD)).body).toEqual(body);
  });

  it("follows the registry, and never shows instructions", async () => {
    const { get, registry, rpc } = await serve({ agent: { instructions: "Top secret" } });
    new Agent({ name: "poet", description: "Rhymes", model: echoModel(), registry });
    const { body, text } = await get(CARD, V1);
    expect(body.skills).toMatchObject([{ id: "assistant" }, { id: "poet", description: "Rhymes" }]);
    expect(text).not.toContain("secret");
    registry.clear();
    expect((await get(CARD)).body.skills).toEqual([]);
    expect((await rpc("message/send", { message: message("x") })).body.error.message).toContain("no agents");
  });

  it.each([twoUsers, () => ({ userId: "a" })])(
    "declares the bearer scheme as each version spells it",
    async (authenticate) => {
      const { get } = await serve({ authenticate });
      const [legacy, current] = [(await get(CARD)).body, (await get(CARD, V1)).body];
      expect(legacy.securitySchemes).toEqual({ bearer: { type: "http", scheme: "bearer" } });
      expect(legacy.security).toEqual([{ bearer: [] }]);
      expect(current.securitySchemes).toEqual({ bearer: { httpAuthSecurityScheme: { scheme: "bearer" } } });
      expect(current.securityRequirements).toEqual([{ schemes: { bearer: {} } }]);
    },
  );

  it("advertises the given address, as it is at the time", async () => {
    let address = "";
    const { get, post } = await serveAgents(["a"], { url: () => address, basePath: "agent/" });
    address = "https://agents.test/";
    expect((await get(CARD)).body.additionalInterfaces.map(({ url }) => url)).toEqual([
      "https://agents.test/agent",
      "https://agents.test/a2a/rest",
    ]);
    const request = { jsonrpc: "2.0", id: 1, method: "message/send", params: { message: message("x") } };
    for (const path of ["/agent", "/a2a/jsonrpc"])
      expect((await post(path, request)).body.result.kind).toBe("task");
    expect((await post("/", request)).status).toBe(404);
  });

  it("advertises the path at which its app is mounted", async () => {
    const inner = express();
    createA2AServer(inner);
    const { get, url } = await listen(express().use("/bots", inner));
    expect((await get(`/bots${CARD}`)).body.url).toBe(`${url}/bots/a2a/jsonrpc`);
  });
});

describe("routing", () => {
  it.each([
    ["Hello", undefined, "general"],
    ["Ask the Calc, please", undefined, "calc"],
    ["calc", "sales", "sales"],
    ["calculate, recalc, calcé, pre-calc or calc-like", undefined, "general"],
    ["sales first, calc second", undefined, "sales"],
    ["ask the sales team", undefined, "sales team"],
    ["in c++?", undefined, "c++"],
  ])("sends %j, addressed to %s, to %s", async (text, agentName, expected) => {
    const { rpc } = await serveAgents(["general", "calc", "sales", "sales team", "c++"]);
    const { body } = await rpc("message/send", { message: message(text, { metadata: { agentName } }) });
    expect(body.result.artifacts[0].parts[0].text).toBe(expected);
  });
});

describe("a request as people type it", () => {
  it("needs no messageId or kind, and waits unless it says otherwise", async () => {
    const { rpc } = await serve();
    const params = { message: { role: "user", parts: [{ type: "text", text: "Hi" }] }, configuration: {} };
    for (const headers of [{}, { "a2a-version": "0.3.0" }]) {
      expect((await rpc("message/send", params, headers)).body.result.status.state).toBe("completed");
    }
    expect((await rpc("SendMessage", params, V1)).body.result.task.status.state).toBe("TASK_STATE_COMPLETED");
  });

  it.each(["message/stream", "message/sendSubscribe"])("streams with %s", async (method) => {
    const { open } = await serve();
    const request = { jsonrpc: "2.0", id: 0, method, params: { message: message("x") } };
    const events = await collect(eventsOf(await open("POST", "/", request)));
    expect(events.at(-1).data).toMatchObject({
      id: 0,
      result: { final: true, status: { state: "completed" } },
    });
  });

  it("may be a bare post to the REST path", async () => {
    const { post } = await serve();
    const params = { message: message("Hi") };
    for (const headers of [{}, V1]) {
      expect((await post("/a2a/rest", params, headers)).body.task.status.state).toBe("TASK_STATE_COMPLETED");
      expect(await post("/a2a/rest", {}, headers)).toMatchObject({ status: 400, body: {} });
    }
    const { body } = await post("/a2a/rest", { jsonrpc: "2.0", id: 1, method: "message/send", params });
    expect(body.result.status.state).toBe("completed");
  });

  it("keeps a file's name, and may be larger than the SDK's own limit", async () => {
    const { rpc, post, model } = await serve({ model: scriptedModel(() => "Seen") });
    const bytes = Buffer.alloc(6_000_000, 7).toString("base64");
    const parts = [{ kind: "file", file: { bytes, name: "a.pdf", mimeType: "application/pdf" } }];
    await rpc("message/send", { message: { role: "user", parts } });
    await post("/a2a/rest/message:send", { message: { role: "user", parts } }, V1);
    const files = model.requests.map(({ messages }) => messages[0].content[0]);
    expect(files.map(({ name, data }) => [name, data === bytes])).toEqual(Array(2).fill(["a.pdf", true]));
  });
});

describe("a faulty request", () => {
  const withParts = (...parts) => ({ message: { role: "user", parts } });

  it.each([
    [{}, "message"],
    [withParts(), "at least one part"],
    [withParts(null), "parts[0]"],
    [withParts({ kind: "text", text: { a: 1 } }), "parts[0].text"],
    [withParts({ kind: "file" }), "exactly one of"],
    [withParts({ kind: "file", file: { bytes: "not base64!" } }), "base64"],
    [withParts({ kind: "file", file: { bytes: { length: 9 } } }), "bytes"],
    [withParts({ kind: "file", file: { uri: "file:///notes.txt" } }), "http"],
    [{ message: message("x", { role: "agent" }) }, "role"],
    [{ message: message("x", { contextId: "c".repeat(201) }) }, "contextId"],
    [{ message: message("x", { metadata: { agentName: 5 } }) }, "agentName"],
  ])("of %j names its fault on every binding, and prints nothing", async (params, words) => {
    const printed = watchConsole();
    const { rpc, post, model } = await serve();
    const said = expect.stringContaining(words);
    for (const [method, headers] of [["message/send"], ["message/stream"], ["SendStreamingMessage", V1]]) {
      expect((await rpc(method, params, headers)).body).toMatchObject({
        id: 1,
        error: { code: -32602, message: said },
      });
    }
    expect(await post("/a2a/rest/v1/message:send", params)).toMatchObject({
      status: 400,
      body: { code: -32602, message: said },
    });
    expect(await post("/a2a/rest/message:stream", params, V1)).toMatchObject({
      status: 400,
      body: { error: { status: "INVALID_ARGUMENT", message: said } },
    });
    expect([printed, model.requests]).toEqual([[], []]);
  });

  it("gets the protocol's code, and prints nothing", async () => {
    const printed = watchConsole();
    const { rpc, post, get } = await serve({ pushNotifications: false });
    const push = {
      message: message("x"),
      configuration: { pushNotificationConfig: { url: "https://hook.test" } },
    };
    for (const [reply, code] of [
      [post("/", { id: 1, method: "tasks/get" }), -32600],
      [post("/", []), -32600],
      [rpc("nonsense"), -32601],
      [rpc("constructor", {}), -32601],
      [rpc("SendMessage", {}), -32601],
      [rpc("tasks/get", {}), -32602],
      [rpc("tasks/get", { id: "x", historyLength: -1 }), -32602],
      [rpc("tasks/get", { id: "../x" }), -32001],
      [rpc("SubscribeToTask", { id: "x" }, V1), -32001],
      [rpc("message/send", push), -32003],
      [rpc("tasks/pushNotificationConfig/set", { taskId: "x", ...push.configuration }), -32003],
      [rpc("tasks/pushNotificationConfig/set", {}), -32602],
      [rpc("ListTasks", { pageSize: 101 }, V1), -32602],
      [rpc("ListTasks", { status: "ASLEEP" }, V1), -32602],
      [rpc("ListTasks", { pageToken: "x" }, V1), -32602],
      [rpc("ListTasks", { statusTimestampAfter: "soon" }, V1), -32602],
      [rpc("GetTask", { id: "x" }, { "a2a-version": "9.0" }), -32009],
      [get("/a2a/rest/tasks?pageSize=0", V1), 400],
      [get("/a2a/rest/tasks/x", { "a2a-version": "9.0" }), 400],
      [get("/a2a/rest/tasks/100%", V1), 400],
      [get("/a2a/rest/one/tasks/x?tenant=two", V1), 404],
      [get("/a2a/rest/nothing", V1), "not_found"],
    ]) {
      const { body, text } = await reply;
      expect(body.error.code, text).toBe(code);
    }
    expect(printed).toEqual([]);
  });

  it.each([false, true])("with a bad body is answered in JSON (parser in front: %s)", async (hasParser) => {
    const printed = watchConsole();
    const app = hasParser ? express().use(express.json({ limit: 1000 })) : express();
    createA2AServer(app, { maxBodyBytes: 1000, maxJsonDepth: 8 });
    const { post } = await listen(app);
    for (const [body, headers, status, code, words] of [
      ['{"apiKey": sk-secret}', {}, 400, -32700, "not valid JSON"],
      ["{}", { "content-type": "text/plain" }, 415, -32005, "application/json"],
      [" ".repeat(1001), {}, 413, -32600, "1000 bytes"],
      ["[".repeat(9) + "]".repeat(9), {}, 400, -32600, "8 levels"],
    ]) {
      const error = { message: expect.stringContaining(words) };
      const replies = [await post("/", body, headers), await post("/a2a/rest/message:send", body, headers)];
      expect(replies).toMatchObject([
        {
          status: code === -32700 ? 200 : status,
          body: { jsonrpc: "2.0", id: null, error: { ...error, code } },
        },
        { status, body: { error } },
      ]);
      expect(replies.map(({ text }) => text).join()).not.toContain("sk-");
    }
    expect(printed).toEqual([]);
  });
});

describe("the server's own trouble", () => {
  it("is 429 with Retry-After when it is full", async () => {
    const { rpc, post } = await serve({ model: heldModel().model, runsOptions: { maxInFlight: 1 } });
    const params = { message: message("x") };
    await rpc("message/send", { ...params, configuration: { blocking: false } });
    const rest = ["/v1/message:send", "/message:stream"].map((path) => post(`/a2a/rest${path}`, params));
    for (const { status, headers } of await Promise.all([rpc("message/send", params), ...rest])) {
      expect([status, headers.get("retry-after")]).toEqual([429, "1"]);
    }
  });

  it("goes to onError, and not to the caller", async () => {
    const onError = vi.fn();
    const { rpc, get, storage } = await serve({ onError });
    vi.spyOn(storage, "read").mockRejectedValue(new Error("password=hunter2"));
    for (const { status, text } of [
      await rpc("tasks/get", { id: "x" }),
      await get("/a2a/rest/tasks/x", V1),
    ]) {
      expect([status, text]).toEqual([500, expect.not.stringContaining("hunter2")]);
    }
    expect(onError).toHaveBeenCalledTimes(2);
  });
});

it("keeps no state of its own: a second server on the storage follows and cancels a task", async () => {
  const { rpc, storage } = await serve({ model: heldModel().model });
  const { id } = (await rpc("message/send", { message: message("x"), configuration: { blocking: false } }))
    .body.result;
  const second = await serveAgents(["a"], { runs: new Runs({ storage }) });
  const stream = await second.open("POST", "/", {
    jsonrpc: "2.0",
    id: 1,
    method: "tasks/resubscribe",
    params: { id },
  });
  expect((await second.rpc("tasks/cancel", { id })).body.result.status.state).toBe("canceled");
  expect((await collect(eventsOf(stream))).at(-1).data.result.status.state).toBe("canceled");
});

it("a 0.3 stream is working before it has artifacts, and ends as final, also for a repeated message", async () => {
  const { open } = await serve({ traceArtifacts: true });
  const params = { message: message("x", { messageId: "an-id-that-no-one-guesses" }) };
  const stream = async () => {
    const response = await open("POST", "/", { jsonrpc: "2.0", id: 1, method: "message/stream", params });
    return (await collect(eventsOf(response))).map(({ data }) => data.result);
  };
  const last = { status: { state: "completed" }, final: true };
  const first = await stream();
  expect([first[1], first.at(-1)]).toMatchObject([{ status: { state: "working" } }, last]);
  expect(await stream()).toMatchObject([{ kind: "task", id: first[0].id }, last]);
});

it("a file with no type has that of its name, and a faulty one is named as a part", async () => {
  const { rpc, model } = await serve();
  const send = (...files) =>
    rpc("message/send", { message: { role: "user", parts: files.map((file) => ({ file })) } });
  await send(
    { bytes: "aGk=", name: "Notes.TXT" },
    { uri: "https://example.com/a.png?v=1.2" },
    { bytes: "aGk=" },
  );
  expect(model.requests[0].messages.at(-1).content).toMatchObject([
    { type: "file", mediaType: "text/plain" },
    { type: "image", mediaType: "image/png" },
    { type: "file", mediaType: "application/octet-stream" },
  ]);
  expect((await send({ uri: "a.png" })).body.error.message).toMatch(/^message.parts\[0\].url: /);
});
