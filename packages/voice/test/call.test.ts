import { inspect } from "node:util";
import { defineTool } from "@keelson/contracts";
import { Agent } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { openaiRealtime, VoiceAgent } from "../src/index.js";
import { KEY } from "./support/mock-service.js";
import { SERVICES, setUp, until } from "./support/set-up.js";

const TEN_WORDS = "aaa bbb ccc ddd eee fff ggg hhh iii jjj.";
const tool = (name, execute, more = {}) =>
  defineTool({ name, description: name, parameters: z.object({ n: z.number() }), execute, ...more });
const calling = (...names) => ({ calls: names.map((name) => ({ name, args: { n: 1 } })) });
const never = () => new Promise(() => {});

describe.each(SERVICES)("a call on %s", (service) => {
  test("carries audio, text, both transcripts and usage, and stores its turns as it goes", async () => {
    const { mock, connect, stored } = await setUp(service, {
      instructions: ({ userId }) => `Help ${userId}.`,
    });
    mock.script.push({ text: "Hello Ada.", audioMs: 20 }, { text: "Noon." });
    const { session, all, next } = await connect();
    session.sendAudio(Buffer.alloc(960));
    await until(() => expect(mock.audioBytes).toBe(960));
    mock.hear("Hi there.");
    await next("turn.completed");
    await until(async () => expect(await stored()).toEqual(["user: Hi there.", "assistant: Hello Ada."]));
    session.sendText("Time?");
    await next("turn.completed", 2);

    expect(mock.instructions).toBe("Help ada.");
    expect(all("speech.started")).toHaveLength(1);
    expect(all("audio")[0].data).toEqual(Buffer.alloc(960, 7));
    expect(all("transcript").map(({ role, text }) => `${role}: ${text}`)).toEqual([
      "user: Hi there.",
      "assistant: Hello Ada.",
      "user: Time?",
      "assistant: Noon.",
    ]);
    await session.close();
    const usage = { inputTokens: 20, outputTokens: 10, totalTokens: 30, cacheReadTokens: 4 };
    expect(await next("closed")).toEqual({ type: "closed", usage });
    await until(() => expect(mock.openSockets).toBe(0));
    expect(() => session.sendText("Hello?")).toThrow("The call has ended");
  });

  test("answers in text alone, and takes push-to-talk", async () => {
    const { connect, stored } = await setUp(service, { output: "text", turnDetection: "manual" });
    const { session, all, next } = await connect();
    session.sendAudio(Buffer.alloc(9600));
    session.endTurn();
    await next("turn.completed");
    await session.close();
    expect(all("audio")).toEqual([]);
    expect(await stored()).toEqual(["user: Pushed to talk.", "assistant: Okay."]);
  });

  test("keeps a late transcript before its answer, and waits for it on hanging up", async () => {
    const { mock, connect, stored } = await setUp(service, { output: "text" });
    const { session, next } = await connect();
    mock.hear("Goodbye.", { lateMs: 200 });
    await next("transcript.delta");
    await session.close();
    expect(await stored()).toEqual(["user: Goodbye.", "assistant: Okay."]);
  });

  test.each([false, true])("keeps only what was heard (reply unfinished: %s)", async (unfinished) => {
    const { mock, connect, stored } = await setUp(service, { output: "audio" });
    mock.script.push({ text: TEN_WORDS, audioMs: 100_000, unfinished });
    const { session, next } = await connect();
    session.sendText("Count.");
    const { replyId } = await next("audio");
    await next("transcript.delta");
    session.interrupt({ replyId, playedMs: 42_000 });
    const cut = await next("interrupted");
    expect(cut).toMatchObject({ replyId, text: "aaa bbb ccc ddd", heardMs: 42_000 });
    if (service === "openai") await until(() => expect(mock.truncations).toEqual([42_000]));
    await session.close();
    expect(await stored()).toEqual(["user: Count.", "assistant: aaa bbb ccc ddd"]);
  });

  test.each(["speech", "text"])("is interrupted by the user's %s, and answers that", async (how) => {
    const { mock, connect, stored } = await setUp(service);
    mock.script.push({ text: TEN_WORDS, audioMs: 150_000, unfinished: true }, { text: "Sorry." });
    const { session, next, all } = await connect();
    session.sendText("Count.");
    const { replyId } = await next("audio");
    await next("transcript.delta");
    session.reportPlayback({ replyId, playedMs: 26_000 });
    if (how === "speech") mock.hear("Stop that.");
    else session.sendText("Stop that.");
    await next("turn.completed");
    await until(async () =>
      expect(await stored()).toEqual([
        "user: Count.",
        "assistant: aaa bbb",
        "user: Stop that.",
        "assistant: Sorry.",
      ]),
    );
    expect(all("interrupted")).toHaveLength(1);
  });

  test("runs tools side by side, and tells the model of each kind of failure", async () => {
    const tools = [
      tool("double", ({ n }, { userId, idempotencyKey }) => ({
        n: n * 2,
        userId,
        key: idempotencyKey.length,
      })),
      tool("slow", never, { timeoutMs: 30 }),
      tool("broken", () => Promise.reject(new Error("No stock"))),
      tool("long", () => "x".repeat(5000)),
      new Agent({ name: "expert", model: scriptedModel(["Expert says hi"]), registry: false }),
    ];
    const { mock, connect, messages } = await setUp(service, { tools, maxToolOutputBytes: 500 });
    const { calls } = calling("double", "slow", "broken", "missing", "long");
    calls.push({ name: "double", args: { n: "one" } }, { name: "ask_expert", args: { input: "Hi" } });
    mock.script.push({ calls }, { text: "Done." });
    const { session, next } = await connect();
    session.sendText("Go.");
    await next("turn.completed");
    expect(mock.toolNames).toEqual(["double", "slow", "broken", "long", "ask_expert"]);
    expect(mock.toolOutputs).toEqual([
      '{"n":2,"userId":"ada","key":32}',
      expect.stringMatching(/^Error: .*timed out after 30 ms/),
      "Error: No stock",
      expect.stringContaining('no tool named "missing"'),
      expect.toSatisfy((text) => text.length <= 500),
      expect.stringContaining("Invalid arguments"),
      "Expert says hi",
    ]);
    await until(async () =>
      expect((await messages()).map(({ role }) => role)).toEqual(["user", "assistant", "tool", "assistant"]),
    );
  });

  test.each([
    ["approved", () => ({ approved: true }), 1],
    ["denied", () => ({ approved: false }), 0],
    ["not asked", undefined, 0],
    ["not answered", never, 0],
    ["answered with nonsense", () => ({ approved: "yes" }), 0],
    ["met with an error", () => Promise.reject(new Error("UI down")), 0],
  ])("runs a guarded tool only with approval: %s", async (_case, onInput, runs) => {
    const execute = vi.fn(() => "Paid.");
    const tools = [tool("pay", execute, { needsApproval: true })];
    const { mock, connect } = await setUp(service, { tools, approvalTimeoutMs: 50, onError() {} });
    mock.script.push(calling("pay"));
    const { session, next } = await connect({ onInput });
    session.sendText("Pay.");
    await next("turn.completed");
    expect(execute).toHaveBeenCalledTimes(runs);
    expect(mock.toolOutputs[0].startsWith("Error")).toBe(runs === 0);
  });

  test("ends a model that calls tools for ever", async () => {
    const { mock, connect } = await setUp(service, { tools: [tool("again", () => "More")], maxSteps: 2 });
    mock.script.push(calling("again"), calling("again"), calling("again"));
    const { session, next, all } = await connect();
    session.sendText("Go.");
    expect((await next("closed")).error.code).toBe("step_limit");
    expect(all("tool.started")).toHaveLength(2);
  });

  test("that drops stops its tools, and stores a whole turn that memory learns from", async () => {
    let signal = null;
    const wait = tool("wait", (_args, context) => {
      signal = context.signal;
      return never();
    });
    const model = scriptedModel(() => '{"facts":[{"content":"User keeps bees"}]}');
    const { mock, agent, connect, messages } = await setUp(service, {
      tools: [wait],
      memory: { userFacts: true, model },
    });
    mock.script.push(calling("wait"));
    const { next } = await connect();
    mock.hear("I keep bees.");
    await until(() => expect(signal).not.toBeNull());
    mock.socket.terminate();
    expect((await next("closed")).error.code).toBe("provider_unavailable");
    expect(signal.aborted).toBe(true);
    expect((await messages()).at(-1).content).toMatchObject([{ type: "tool-result", isError: true }]);

    await agent.memory.drain();
    expect(JSON.stringify(model.requests[0].messages)).toContain("I keep bees.");
    await connect();
    expect(mock.instructions).toContain("User keeps bees");
    if (service === "google") expect(mock.instructions).toContain('user: "I keep bees."');
    else await until(() => expect(mock.context).toEqual(["user: I keep bees."]));
    await connect({ userId: "bob" });
    expect(mock.instructions).toBe("");
  });

  test("reports a turn that cannot be stored, and goes on", async () => {
    const onError = vi.fn();
    const memory = { read: async () => [], write: () => Promise.reject(new Error("disk full")) };
    const { connect } = await setUp(service, { memory, onError, output: "text" });
    const { session, next } = await connect();
    session.sendText("One.");
    expect((await next("error")).error.code).toBe("internal");
    expect(onError.mock.calls[0][0].message).toBe("disk full");
    session.sendText("Two.");
    await next("turn.completed", 2);
  });

  test("uses its own key, which reaches no error", async () => {
    const { mock, agent, connect } = await setUp(service);
    const { next } = await connect({ apiKey: `${KEY}-mine` });
    mock.socket.close(1011, `Trouble with ${KEY}-mine`);
    expect((await next("closed")).error.message).toMatch(/Trouble with \[key\]$/);
    await connect({ keys: { anthropic: "other-vendor" } });
    expect(mock.keys).toEqual([`${KEY}-mine`, KEY]);

    const error = await agent.connect({ apiKey: "wrong-secret-key" }).catch((thrown) => thrown);
    expect(error.code).toBe("provider_auth");
    expect(inspect(error, { depth: 9 })).not.toContain("wrong-secret-key");
    await expect(agent.connect({ apiKey: "two words" })).rejects.toMatchObject({ code: "invalid_input" });
  });

  test("whose setup is refused, or hangs, fails and leaves no socket", async () => {
    const refused = await setUp(service, { providerOptions: { voice: "nobody" } });
    await expect(refused.agent.connect()).rejects.toMatchObject({ code: "provider_rejected" });
    expect(refused.mock.refusals.splice(0)).toHaveLength(1);
    const { mock, agent } = await setUp(service, { connectTimeoutMs: 300 });
    mock.ignoresSetup = true;
    await expect(agent.connect()).rejects.toMatchObject({ code: "timeout" });
    await until(() => expect(mock.openSockets + refused.mock.openSockets).toBe(0));
  });

  test("ends on a frame that is not JSON, an abort, its time limit, or a reader who leaves", async () => {
    const { mock, agent, connect } = await setUp(service);
    const garbled = await connect();
    mock.socket.send("<html>");
    expect((await garbled.next("closed")).error.code).toBe("provider_bad_response");

    const controller = new AbortController();
    const aborted = await connect({ signal: controller.signal });
    controller.abort();
    expect((await aborted.next("closed")).error.code).toBe("aborted");

    const session = await agent.connect();
    session.sendText("Hi.");
    for await (const _event of session) break;
    await until(() => expect(mock.openSockets).toBe(0));

    const short = await (await setUp(service, { maxDurationMs: 20 })).connect();
    expect((await short.next("closed")).error.message).toContain("maxDurationMs");
  });

  test("ends when its connection goes silent", async () => {
    const { mock, connect } = await setUp(service);
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const { next } = await connect();
    mock.socket.pause();
    vi.advanceTimersByTime(40_000);
    expect((await next("closed")).error.message).toContain("went silent");
  });

  test("bounds what waits for a slow reader, and for a slow provider", async () => {
    const { mock, agent, connect } = await setUp(service, { maxBufferedBytes: 100_000 });
    mock.script.push({ text: "Long.", audioMs: 5000 });
    const unread = await agent.connect();
    unread.sendText("Talk.");
    await unread.closed;
    const events = [];
    for await (const event of unread) events.push(event);
    expect(events.at(-1).error.code).toBe("overloaded");

    const { session } = await connect();
    mock.socket.pause();
    expect(() => {
      for (let sent = 0; sent < 100; sent++) session.sendAudio(Buffer.alloc(2 ** 20));
    }).toThrow("waiting for the provider");
  });
});

test("OpenAI's errors in mid-call are reported, and the call goes on", async () => {
  const { mock, connect } = await setUp("openai", { turnDetection: "manual" });
  const { session, next } = await connect();
  mock.send({ type: "error", error: { type: "rate_limit_error", message: `Slow down, ${KEY}` } });
  expect((await next("error")).error).toEqual({
    code: "provider_rate_limit",
    message: expect.stringContaining("[key]"),
  });
  session.sendAudio(Buffer.alloc(48));
  expect(() => session.endTurn()).toThrow("at least 100 ms");
  session.sendText("Still there?");
  await next("turn.completed");
});

test("a call that Gemini withdraws is stopped, and a late approval does not run it", async () => {
  const execute = vi.fn();
  const answers = [];
  const { mock, connect } = await setUp("google", { tools: [tool("pay", execute, { needsApproval: true })] });
  mock.script.push(calling("pay"));
  const { session, next } = await connect({ onInput: () => new Promise((resolve) => answers.push(resolve)) });
  session.sendText("Pay.");
  await until(() => expect(answers).toHaveLength(1));
  mock.hear("No, wait.");
  expect((await next("tool.completed")).result.isError).toBe(true);
  answers[0]({ approved: true });
  await next("turn.completed");
  await session.close();
  expect(execute).not.toHaveBeenCalled();
  expect(mock.toolOutputs).toEqual([]);
});

test("a transcript that fails is reported, and its answer is kept", async () => {
  const { mock, connect, stored } = await setUp("openai", { output: "text" });
  const { session, next } = await connect();
  const item_id = "mumble";
  mock.send({ type: "input_audio_buffer.committed", item_id });
  mock.send({
    type: "conversation.item.input_audio_transcription.failed",
    item_id,
    content_index: 0,
    error: {},
  });
  expect((await next("error")).error.message).toContain("transcription failed");
  await next("turn.completed");
  await session.close();
  expect(await stored()).toEqual(["user: [Speech that was not transcribed]", "assistant: Okay."]);
});

test("a flood of typed turns is refused, and none that was taken is lost", async () => {
  const written = [];
  const memory = { read: async () => [], write: async (messages) => void written.push(...messages) };
  const { session } = await (await setUp("openai", { memory })).connect();
  expect(() => {
    for (let turn = 0; turn < 1000; turn++) session.sendText(`Turn ${turn}`);
  }).toThrow("waiting to be stored");
  await session.close();
  expect(written.map(({ content }) => content)).toEqual(
    Array.from({ length: 200 }, (_, turn) => `Turn ${turn}`),
  );
});

test("bad input is named, and the call goes on", async () => {
  const { session, next } = await (await setUp("openai")).connect();
  expect(() => session.sendAudio("AAAA")).toThrow("must be bytes");
  expect(() => session.sendAudio(Buffer.alloc(3))).toThrow("odd number");
  expect(() => session.sendAudio(Buffer.from("RIFF\0\0\0\0WAVEfmt "))).toThrow("WAV");
  expect(() => session.sendAudio(Buffer.alloc(2 ** 21))).toThrow("past the limit");
  expect(() => session.sendText(" ")).toThrow("not empty");
  expect(() => session.interrupt({ replyId: "a", playedMs: Number.NaN })).toThrow("A position is");
  session.sendText("Fine.");
  await next("turn.completed");
});

test("a provider and a storage are enough, and anything less is named", () => {
  const provider = openaiRealtime("gpt-realtime");
  expect(new VoiceAgent({ provider, memory: { storage: new InMemoryStorage() } }).memory).not.toBeNull();
  expect(() => new VoiceAgent({ provider: "openai" })).toThrow("needs a `provider`");
  expect(() => new VoiceAgent({ provider, maxSteps: 0 })).toThrow("maxSteps");
  expect(() => openaiRealtime({ apiKey: "k" })).toThrow("model's name");
});
