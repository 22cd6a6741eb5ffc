import { KeelsonError } from "@keelson/contracts";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { openai } from "../src/index.js";
import { adapters, everySdk, startMock } from "./support/adapters.js";
import { drain, failureOf, hello, streamed, useCleanEnvironment } from "./support/calls.js";
import { frames, json, raw, serve, sse } from "./support/server.js";

// Records the waits between attempts. Each passes at once, unless the call has a signal to end it.
const { sleep } = vi.hoisted(() => ({ sleep: vi.fn() }));
vi.mock("node:timers/promises", async (original) => {
  const real = await original();
  sleep.mockImplementation((ms, value, options) => real.setTimeout(options.signal ? ms : 0, value, options));
  return { ...real, setTimeout: sleep };
});
const waits = () => sleep.mock.calls.map(([ms]) => ms);

useCleanEnvironment();
beforeEach(() => void sleep.mockClear());

const between = (least, most) => expect.toSatisfy((value) => value >= least && value <= most);
const limited = (headers) => json({ error: { message: "Slow down" } }, 429, headers);
const retrying = { maxRetries: undefined };

describe.each(everySdk)("attempts with $name", (adapter) => {
  it("are three by default, with a growing wait, and the SDK adds none", async () => {
    const server = await serve(raw("down", 503));
    expect((await failureOf(adapter.create(server, retrying).generate(hello))).status).toBe(503);
    expect(server.requests).toHaveLength(3);
    expect(waits()).toEqual([between(250, 500), between(500, 1000)]);
  });

  it("wait as long as the provider asks, and then succeed", async () => {
    const mock = await startMock({ error: { kind: "rate-limit", retryAfterMs: 7000 } }, "ok");
    expect((await streamed(adapter.create(mock, retrying))).text).toBe("ok");
    expect(waits()).toEqual([between(7000, 7700)]);
  });

  it("name the server that cannot be reached", async () => {
    const server = await serve((response) => response.destroy());
    const error = await failureOf(adapter.create(server, retrying).generate(hello));
    expect(error).toMatchObject({ code: "provider_unavailable", status: undefined, retryable: true });
    expect(error.message).toContain(new URL(server.url).host);
    expect(server.requests).toHaveLength(3);
  });

  it.each([200, 500])("cover a %i reply whose body stalls", async (status) => {
    const server = await serve((response) => response.writeHead(status).write('{"cut'));
    const error = await failureOf(adapter.create(server, { timeoutMs: 250, maxRetries: 1 }).generate(hello));
    expect(error.code).toBe("timeout");
    expect(waits()).toHaveLength(1);
    await Promise.all(server.requests.map(({ closed }) => closed));
  });

  it.each([
    [
      "a message with no error key",
      json({ message: "Unauthorized", request_id: "1" }, 401),
      "provider_auth",
      "Unauthorized",
    ],
    ["a detail", json({ detail: "Not Found" }, 404), "provider_rejected", "Not Found"],
    ["a string", json({ error: "model 'x' not found" }, 404), "provider_rejected", "model 'x' not found"],
    [
      "a list",
      json([{ error: { code: 400, message: "API key not valid." } }], 400),
      "provider_auth",
      "not valid",
    ],
    [
      "field errors",
      json({ message: { detail: [{ loc: ["body", "n"], msg: "Extra inputs" }] } }, 422),
      "provider_rejected",
      "body.n: Extra inputs",
    ],
    [
      "an upstream error",
      json(
        {
          error: {
            message: "Provider returned error",
            metadata: { raw: '{"error":{"message":"prompt is too long"}}' },
          },
        },
        400,
      ),
      "context_length",
      "prompt is too long",
    ],
    [
      "a wrong key with status 400",
      json({ error: "Incorrect API key provided" }, 400),
      "provider_auth",
      "Incorrect API key",
    ],
    [
      "a long prompt by its type",
      json({ error: { message: "Too long", type: "too_many_prompt_tokens" } }, 400),
      "context_length",
      "Too long",
    ],
    [
      "a moderation verdict",
      json({ error: { message: "Your input was flagged" } }, 403),
      "provider_rejected",
      "flagged",
    ],
    ["an unpaid bill", json({ error: { message: "Top up" } }, 402), "provider_quota", "Top up"],
    [
      "an HTML page",
      raw("<html><title>502 Bad Gateway</title><script>x</script>", 502),
      "provider_unavailable",
      'titled "502 Bad Gateway"',
    ],
    ["nothing", raw("", 504), "provider_unavailable", "Gateway Timeout"],
    [
      "an error with status 200",
      json({ error: { code: 429, message: "Busy" } }),
      "provider_rate_limit",
      "Busy",
    ],
    [
      "a page with status 200",
      raw("<!doctype html><title>Sign in</title>"),
      "provider_bad_response",
      "Sign in",
    ],
    ["nothing with status 200", raw(""), "provider_bad_response", "empty"],
    ["half of its JSON", raw('{"choices": ['), "provider_bad_response", "cut off"],
    ["JSON that is no answer", json({ id: "1" }), "provider_bad_response", "has no"],
    ["an event that is not JSON", sse(['{"cut']), "provider_bad_response", "not JSON"],
    [
      "an error event in plain text",
      raw("event: error\ndata: upstream died\n\n"),
      "provider_unavailable",
      "upstream died",
    ],
    [
      "a bare error after events",
      raw(`${frames([{}])}{\n "error": {"code": 503, "message": "Overloaded"}\n}\n`),
      "provider_unavailable",
      "Overloaded",
    ],
  ])("explain a body that is %s", async (_name, reply, code, text) => {
    const model = adapter.create(await serve(reply));
    for (const error of [await failureOf(model.generate(hello)), (await drain(model.stream(hello))).error]) {
      expect(error).toMatchObject({ name: "ModelError", code, message: expect.stringContaining(text) });
    }
  });
});

describe("the wait", () => {
  it.each([
    [() => ({ "retry-after-ms": "1500", "retry-after": "9" }), 1500, 1650],
    [() => ({ "retry-after": "2.5" }), 2500, 2750],
    [() => ({ "retry-after": new Date(Date.now() + 50_000).toUTCString() }), 30_000, 55_000],
    [() => ({ "retry-after": new Date(0).toUTCString() }), 0, 0],
    [() => ({ "retry-after": "soon" }), 250, 500],
  ])("follows headers %#", async (headers, least, most) => {
    await failureOf(adapters.chat.create(await serve(limited(headers())), { maxRetries: 1 }).generate(hello));
    expect(waits()).toEqual([between(least, most)]);
  });

  it("is not begun when it is past the cap, and the error states it", async () => {
    const server = await serve(limited({ "retry-after": "61" }));
    const error = await failureOf(adapters.chat.create(server, retrying).generate(hello));
    expect(error).toMatchObject({
      retryAfterMs: 61_000,
      retryable: true,
      message: expect.stringContaining("61 s"),
    });
    expect(server.requests).toHaveLength(1);
  });

  it("ends on abort, with the caller's reason", async () => {
    const server = await serve(limited({ "retry-after": "59" }));
    const controller = new AbortController();
    const failure = failureOf(
      adapters.chat.create(server, retrying).generate({ ...hello, signal: controller.signal }),
    );
    await vi.waitFor(() => expect(waits()).toHaveLength(1), { timeout: 30_000 });
    const reason = new KeelsonError("interrupted", "Shutting down");
    controller.abort(reason);
    expect(await failure).toBe(reason);
    expect(server.requests).toHaveLength(1);
  });
});

it.each([
  ["GenerateRequestsPerMinute", "limit: 10", "provider_rate_limit"],
  ["GenerateRequestsPerDay", "limit: 10", "provider_quota"],
  ["GenerateRequestsPerMinute", "limit: 0", "provider_quota"],
])("takes Gemini's %s with %s for %s", async (quotaId, limit, code) => {
  const details = [{ violations: [{ quotaId }] }, { retryDelay: "1.5s" }];
  const server = await serve(
    json({ error: { message: `You exceeded your current quota, ${limit}`, details } }, 429),
  );
  expect(await failureOf(adapters.gemini.create(server).generate(hello))).toMatchObject({
    code,
    retryAfterMs: 1500,
  });
});

it("retries a stream that fails before its first delta, with no restart", async () => {
  const mock = await startMock({ streamError: "outage" }, "ok");
  const { events } = await drain(adapters.anthropic.create(mock, retrying).stream(hello));
  expect(events.map(({ type }) => type)).toEqual(["text.delta", "finish"]);
});

it("samples again when Groq cannot parse the model's tool call", async () => {
  const mock = await startMock({ error: { status: 400, code: "tool_use_failed", message: "Failed" } }, "ok");
  expect((await adapters.groq.create(mock, retrying).generate(hello)).text).toBe("ok");
});

it("does not retry when the server says not to", async () => {
  const server = await serve(raw("down", 500, { "x-should-retry": "false" }));
  await failureOf(adapters.chat.create(server, retrying).generate(hello));
  expect(server.requests).toHaveLength(1);
});

it("sends nothing for a signal that has already fired", async () => {
  const server = await serve({});
  const error = await failureOf(
    adapters.chat.create(server).generate({ ...hello, signal: AbortSignal.abort() }),
  );
  expect([error.code, server.requests]).toEqual(["aborted", []]);
});

it("times out even if a custom fetch ignores the signal", async () => {
  const server = await serve({});
  for (const fetch of [() => new Promise(() => {}), async () => new Response(new ReadableStream())]) {
    const error = await failureOf(adapters.chat.create(server, { fetch, timeoutMs: 20 }).generate(hello));
    expect(error.code).toBe("timeout");
  }
});

it("finishes at the last event though the server keeps the connection open, and then closes it", async () => {
  const server = await serve(
    sse([{ choices: [{ delta: { content: "ok" }, finish_reason: "stop" }] }, "[DONE]"], "stall"),
  );
  expect((await streamed(adapters.chat.create(server))).text).toBe("ok");
  await server.requests[0].closed;
});

it("uses its connections again after streams", async () => {
  const server = await serve(
    sse([{ choices: [{ delta: { content: "ok" }, finish_reason: "stop" }] }, "[DONE]"]),
  );
  const model = adapters.chat.create(server);
  for (let count = 0; count < 12; count++) await streamed(model);
  expect(new Set(server.requests.map(({ socket }) => socket)).size).toBeLessThan(6);
});

it.each([
  [{ baseURL: "localhost:8000" }, /http:\/\//],
  [{ baseURL: "http://user:hunter2@127.0.0.1/v1" }, /password/],
  [{ headers: { "x-token": "hunter2\nmore" } }, /"x-token"/],
  [{ headers: { "Authorization: hunter2": "" } }, /header name/],
  [{ maxRetries: -1 }, /maxRetries/],
  [{ timeoutMs: Number.POSITIVE_INFINITY }, /timeoutMs/],
  [{ api: "completions" }, /`api`/],
])("refuses the option %j at once", (options, message) => {
  expect(() => openai("gpt-4o", options)).toThrow(message);
  expect(() => openai("gpt-4o", options)).not.toThrow(/hunter2/);
});
