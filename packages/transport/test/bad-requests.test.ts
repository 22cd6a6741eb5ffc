import { gzipSync } from "node:zlib";
import { Registry } from "@keelson/core";
import express from "express";
import { describe, expect, it, vi } from "vitest";
import { createA2AServer, createAgentRouter, errorHandler } from "../src/index.js";
import { listen, rawRequest, serve, watchConsole } from "./harness.js";

const RUN = "/api/agents/assistant/run";
const nested = (depth) => `{"input":"x","extra":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;

function refusal(status, code, words) {
  return { status, body: { error: { code, message: expect.stringContaining(words) } } };
}

describe.each([
  ["no parser", undefined],
  ["express.json()", [express.json({ limit: "10mb" }), express.urlencoded()]],
  ["parsers that take any type", express.text({ type: "*/*", limit: "10mb" })],
])("with %s in front", (_name, before) => {
  it("names malformed JSON without quoting it", async () => {
    const printed = watchConsole();
    const { post } = await serve({ before });
    for (const body of ['{"apiKey": sk-secret}', '{"apiKey":"sk-secret",}', "sk-secret"]) {
      const reply = await post(RUN, body);
      expect(reply).toMatchObject(refusal(400, "invalid_input", "not valid JSON"));
      expect(reply.text).not.toContain("sk-");
    }
    expect((await post(RUN, '{"a":1,}')).body.error.message).toContain("character 8");
    expect(printed).toEqual([]);
  });

  it("runs nothing that a web page could post from another site", async () => {
    const { post, url, model } = await serve({ before });
    for (const [type, body] of [
      ["text/plain", '{"input":"x"}'],
      ["text/plain; application/json", '{"input":"x"}'],
      ["application/x-www-form-urlencoded", "input=x"],
    ]) {
      const reply = await post(RUN, body, { "content-type": type });
      expect(reply).toMatchObject(refusal(415, "invalid_input", "application/json"));
    }
    expect((await fetch(url + RUN, { method: "POST", body: new Blob(['{"input":"x"}']) })).status).toBe(415);
    expect(model.requests).toEqual([]);
  });

  it("takes 64 levels of nesting and refuses 65", async () => {
    const { post } = await serve({ before });
    expect((await post(RUN, nested(64))).status).toBe(200);
    expect((await post(RUN, { input: `\\"${"[".repeat(100)}` })).status).toBe(200);
    for (const depth of [65, 200_000]) {
      expect(await post(RUN, nested(depth))).toMatchObject(refusal(400, "limit_exceeded", "64 levels"));
    }
  });

  it("takes a body of 10 MB and refuses a byte more", async () => {
    const { post } = await serve({ before });
    const sized = (bytes) => '{"input":"x"}'.padEnd(bytes);
    expect((await post(RUN, sized(10 * 2 ** 20))).status).toBe(200);
    expect(await post(RUN, sized(10 * 2 ** 20 + 1))).toMatchObject(refusal(413, "limit_exceeded", "10 MB"));
  });
});

describe("a request body", () => {
  it.each([
    ["", "empty"],
    ["[]", "must be a JSON object"],
    ["null", "must be a JSON object"],
    ['{"message":"x"}', "input: Missing"],
    ['{"input":5}', "input must be a string"],
    ['{"input":"x","sessionId":5}', "sessionId"],
    ['{"input":"x","sessionId":""}', "sessionId"],
    ['{"input":"x","background":"yes"}', "background"],
    ['{"input":"x","apiKey":5}', "apiKey"],
  ])("of %j is refused with its cause", async (body, words) => {
    const { post } = await serve();
    expect(await post(RUN, body)).toMatchObject(refusal(400, "invalid_input", words));
  });

  it("may have 1000 parts, and anything longer is refused before its entries are checked", async () => {
    const { post } = await serve();
    expect((await post(RUN, { input: Array(1000).fill({ type: "text", text: "x" }) })).status).toBe(200);
    const long = Array(1001).fill(0);
    for (const [path, body] of [
      [RUN, { input: long }],
      ["/a2a/rest/message:send", { message: { role: "user", parts: long } }],
      ["/a2a/rest/message:send", { message: { role: "user", parts: [{ text: "x" }], extensions: long } }],
      [
        "/a2a/rest/message:send",
        { message: { role: "user", parts: [{ text: "x" }], metadata: { ...long } } },
      ],
    ]) {
      expect((await post(path, body)).body.error.message).toMatch(/^[\w.]+: [^;]* limit of 1000 entries\.$/);
    }
  });

  it("means the same however it was saved, or says why not", async () => {
    const { post } = await serve();
    const json = '{\r\n"input":"café"}\r\n';
    const utf16 = Buffer.from(`\ufeff${json}`, "utf16le");
    for (const [bytes, headers] of [
      [Buffer.from(`\ufeff${json}`)],
      [utf16],
      [Buffer.from(utf16).swap16()],
      [Buffer.from(json, "latin1"), { "content-type": "Application/JSON; charset=ISO-8859-1" }],
      [gzipSync(json), { "content-encoding": "gzip" }],
    ]) {
      expect((await post(RUN, bytes, headers)).body.text).toBe('You said: "café"');
    }
    expect(await post(RUN, Buffer.from(json, "latin1"))).toMatchObject(
      refusal(400, "invalid_input", "UTF-8"),
    );
    expect(await post(RUN, json, { "content-encoding": "gzip" })).toMatchObject(
      refusal(400, "invalid_input", "decompressed"),
    );
  });

  it("is refused for its size before it has all arrived, and when it inflates", async () => {
    const { url, post } = await serve({ maxBodyBytes: 1000 });
    for (const length of [{ "content-length": 5000 }, {}]) {
      const options = { method: "POST", headers: { "content-type": "application/json", ...length } };
      const { status, json } = await rawRequest(url + RUN, options, (request) =>
        request.write(" ".repeat(1001)),
      );
      expect({ status, body: await json() }).toMatchObject(refusal(413, "limit_exceeded", "1000 bytes"));
    }
    expect((await post(RUN, gzipSync(" ".repeat(5000)), { "content-encoding": "gzip" })).status).toBe(413);
  });
});

describe("a request's address", () => {
  it("that names no agent is answered with the known ones", async () => {
    const { post } = await serve();
    expect(await post("/api/agents/constructor/run", { input: "x" })).toMatchObject(
      refusal(404, "not_found", 'no agent named "constructor". Available agents: assistant.'),
    );
  });

  it("that has a bad escape, or no route, is answered in JSON", async () => {
    const { get } = await serve();
    expect(await get("/api/sessions/100%")).toMatchObject(refusal(400, "invalid_input", "%25"));
    expect(await get("/api/nothing?key=secret")).toMatchObject(
      refusal(404, "not_found", "GET /api/nothing."),
    );
  });

  it("that is the app's own is left alone: no token asked, no body read, no error caught", async () => {
    const authenticate = vi.fn();
    const app = express().use(createAgentRouter({ authenticate }));
    createA2AServer(app, { authenticate });
    app.post("/agents/import", express.text(), (request, response) => response.send(request.body));
    app.get("/", () => Promise.reject(new Error("mine")));
    app.use((error, _request, response, _next) => response.send(error.message));
    const { post, get } = await listen(app);
    expect((await post("/agents/import", "{", { "content-type": "text/plain" })).text).toBe("{");
    expect((await get("/")).text).toBe("mine");
    expect(authenticate).not.toHaveBeenCalled();
  });
});

describe("errorHandler", () => {
  it("tells onError of an unexpected error, and the caller nothing of it", async () => {
    const error = Object.assign(new Error("password=hunter2"), { status: 401 });
    const onError = vi.fn(() => {
      throw new Error("The logger is broken too.");
    });
    const app = express().get("/boom", () => Promise.reject(error));
    const reply = await (await listen(app.use(errorHandler({ onError })))).get("/boom?key=secret");
    expect(reply).toMatchObject(refusal(500, "internal", "unexpected"));
    expect(reply.text).not.toContain("hunter2");
    expect(onError.mock.calls).toEqual([[error, { method: "GET", path: "/boom" }]]);
  });

  it("keeps the status of another middleware's refusal", async () => {
    const app = express().use(express.static(import.meta.dirname, { fallthrough: false }), errorHandler());
    expect(await (await listen(app)).get("/absent.txt")).toMatchObject(
      refusal(404, "not_found", "Not Found"),
    );
  });
});

it("refuses options that cannot work", () => {
  expect(() => createAgentRouter({ maxBodyBytes: "10mb" })).toThrow("maxBodyBytes");
  expect(() => createAgentRouter({ authenticate: { tokens: [] } })).toThrow(
    "authenticate must be a function",
  );
  expect(() => createA2AServer({ registry: new Registry() })).toThrow("takes an Express app");
  expect(() => createA2AServer(express(), { basePath: "/:x" })).toThrow("basePath");
  expect(() => createA2AServer(express(), { agents: { lost: undefined } })).toThrow('agents["lost"]');
});
