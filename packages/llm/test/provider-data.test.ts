import { describe, expect, it } from "vitest";
import { adapters, everyAdapter, exchange, startMock } from "./support/adapters.js";
import { failureOf, hello, streamed, useCleanEnvironment } from "./support/calls.js";
import { answered, assistant, call, result, results, user, weather } from "./support/history.js";
import { json, serve } from "./support/server.js";

useCleanEnvironment();

const THOUGHT = "Private thought, with  spacing\n and ünïcode.";
const request = { ...hello, tools: [weather], reasoning: "low" };
const signing = [
  adapters.anthropic,
  adapters.responses,
  adapters.gemini,
  adapters.vertex,
  adapters.openrouter,
];

async function signedTurn(adapter) {
  const toolCalls = [{ name: "weather", args: { city: "Oslo" } }];
  const mock = await startMock({ reasoning: THOUGHT, redactedReasoning: true, toolCalls });
  const messages = [...hello.messages, ...answered(await streamed(adapter.create(mock), request))];
  const fields = JSON.stringify(messages).matchAll(
    /"(?:signature|thoughtSignature|encrypted_content|data)":"(.+?)"/g,
  );
  return { messages, signatures: [...fields].map(([, signature]) => signature) };
}

describe.each(signing)("signed reasoning from $name", (source) => {
  it("goes back unchanged and in order after a JSON round trip", async () => {
    const { messages, signatures } = await signedTurn(source);
    const { rawBody } = await exchange(source, { ...request, messages });
    const positions = signatures.map((signature) => rawBody.indexOf(signature));
    expect(Math.min(...positions)).toBeGreaterThan(0);
    expect(positions.length).toBeGreaterThan(0);
    expect(positions).toEqual(positions.toSorted((a, b) => a - b));
  });

  it("reaches no other provider, nor the same provider's other format", async () => {
    const { messages, signatures } = await signedTurn(source);
    for (const target of everyAdapter.filter((adapter) => adapter !== source)) {
      const { rawBody } = await exchange(target, { ...request, messages });
      for (const secret of [...signatures, "Private thought"])
        expect(rawBody, target.name).not.toContain(secret);
    }
  });
});

it("keeps the stored form of provider data readable", async () => {
  const server = await serve({ content: [], stop_reason: "end_turn" });
  const sealed = (value) => ({ provider: "anthropic", data: { format: "anthropic", value } });
  const stored = assistant([
    { type: "reasoning", text: "lone \ud800", opaque: sealed({ signature: "c2ln" }) },
    { type: "opaque", opaque: sealed({ type: "redacted_thinking", data: "ZGF0YQ" }) },
    { type: "reasoning", text: "unsigned" },
    { type: "opaque", opaque: { provider: "anthropic", data: "written by someone else" } },
    { type: "text", text: "Hi" },
  ]);
  await adapters.anthropic.create(server).generate({ messages: [user("a"), stored, user("b")] });
  expect(server.requests[0].body.messages[1].content).toEqual([
    { type: "thinking", thinking: "lone \ud800", signature: "c2ln" },
    { type: "redacted_thinking", data: "ZGF0YQ" },
    { type: "text", text: "Hi" },
  ]);
});

it("keeps one unnamed server's reasoning from another", async () => {
  const reply = {
    choices: [
      { message: { reasoning_content: THOUGHT, tool_calls: [{ id: "a", function: { name: "weather" } }] } },
    ],
  };
  const [one, other] = [await serve(reply), await serve(reply)];
  const messages = [...hello.messages, ...answered(await adapters.compatible.create(one).generate(hello))];
  for (const server of [one, other]) await adapters.compatible.create(server).generate({ messages });
  expect(one.requests[1].body.messages[1].reasoning_content).toBe(THOUGHT);
  expect(other.requests[0].raw).not.toContain("Private");
});

it("returns reasoning_content to DeepSeek V4 on every turn, and to older models only within its turn", async () => {
  const { messages } = await signedTurn(adapters.deepseek);
  const later = { messages: [...messages, assistant("Rain."), user("Thanks")] };
  const sent = async (modelId) => {
    const { body } = await exchange(adapters.deepseek, later, { modelId });
    return body.messages
      .filter(({ role }) => role === "assistant")
      .map((message) => message.reasoning_content);
  };
  expect(await sent("deepseek-v4-flash")).toEqual([THOUGHT, ""]);
  expect(await sent("deepseek-r1")).toEqual([undefined, undefined]);
});

it("sends no reasoning items, nor the ids tied to them, to an OpenAI model that does not reason", async () => {
  const { messages } = await signedTurn(adapters.responses);
  const { body } = await exchange(adapters.responses, { messages }, { modelId: "gpt-4o" });
  expect(body).toMatchObject({ store: false });
  expect(body.include).toBeUndefined();
  expect(body.input.map(({ type, role, id }) => [type ?? role, id])).toEqual([
    ["user", undefined],
    ["function_call", undefined],
    ["function_call_output", undefined],
  ]);
});

it("signs another model's first call with Gemini's placeholder", async () => {
  const messages = [user("Hi"), assistant([call("a"), call("b")]), results(result("a"), result("b"))];
  const { body } = await exchange(adapters.gemini, { messages });
  const signatures = body.contents[1].parts.map(({ thoughtSignature }) => thoughtSignature);
  expect(signatures).toEqual(["skip_thought_signature_validator", undefined]);
});

describe("a signature that the provider no longer accepts", () => {
  const message =
    "messages.1.content.0: Invalid `signature` in `thinking` block. The block is bound to a different conversation.";
  const refusal = json({ type: "error", error: { type: "invalid_request_error", message } }, 400);

  it("is left out if it is from an earlier turn, so that the session goes on", async () => {
    const [earlier, current] = [await signedTurn(adapters.anthropic), await signedTurn(adapters.anthropic)];
    const server = await serve(refusal, {
      content: [{ type: "text", text: "Fine" }],
      stop_reason: "end_turn",
    });
    const messages = [...earlier.messages, assistant("Rain."), ...current.messages];
    const response = await adapters.anthropic.create(server).generate({ messages });
    expect(response).toMatchObject({ text: "Fine", warnings: [expect.stringContaining("earlier turns")] });
    const resent = server.requests[1].body.messages;
    expect(resent[1].content.map(({ type }) => type)).toEqual(["tool_use"]);
    expect(resent[5].content.map(({ type }) => type)).toContain("thinking");
  });

  it("is an error if leaving those out does not help", async () => {
    const { messages } = await signedTurn(adapters.anthropic);
    const server = await serve(refusal);
    const model = adapters.anthropic.create(server);
    expect((await failureOf(model.generate({ messages }))).code).toBe("provider_rejected");
    expect(server.requests).toHaveLength(1);
    expect((await failureOf(model.generate({ messages: [...messages, user("More")] }))).code).toBe(
      "provider_rejected",
    );
    expect(server.requests).toHaveLength(3);
  });
});
