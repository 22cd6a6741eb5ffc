import { ModelError } from "@keelson/contracts";
import { expect, it } from "vitest";
import { fallback } from "../src/index.js";
import { adapters, KEY, startMock } from "./support/adapters.js";
import { drain, failureOf, hello, streamed, useCleanEnvironment } from "./support/calls.js";

useCleanEnvironment();

async function chain(...replies) {
  const mock = await startMock(...replies);
  return { mock, model: fallback([adapters.anthropic.create(mock), adapters.gemini.create(mock)]) };
}

it("uses the first model when it answers", async () => {
  const { mock, model } = await chain("ok");
  expect(model).toMatchObject({ provider: "anthropic", modelId: "claude-sonnet-5" });
  expect((await model.generate(hello)).warnings).toBeUndefined();
  expect(mock.requests).toHaveLength(1);
});

it.each(["outage", "quota", "auth", "context-length"])("moves on after %s, and says so", async (error) => {
  const { model } = await chain({ error }, "one", { error }, "two");
  const warnings = [expect.stringMatching(/^google\/\S+ answered in place of anthropic/)];
  expect(await model.generate(hello)).toMatchObject({ text: "one", warnings });
  expect(await streamed(model)).toMatchObject({ text: "two", warnings });
});

it.each([
  [{ apiKey: "mine" }, ["mine", KEY]],
  [{ apiKey: "mine", keys: { anthropic: "", google: "second" } }, ["mine", "second"]],
  [{ apiKey: "mine", keys: { anthropic: "first" } }, ["first", KEY]],
])("gives each key of %j to its own provider only", async (keys, expected) => {
  const { mock, model } = await chain({ error: "outage" }, "ok", { error: "outage" }, "ok");
  await model.generate({ ...hello, ...keys });
  await streamed(model, { ...hello, ...keys });
  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual([...expected, ...expected]);
});

it("keeps an unaddressed key from a nested chain's provider", async () => {
  const mock = await startMock({ error: "outage" }, "ok");
  await fallback([adapters.chat.create(mock), fallback([adapters.groq.create(mock)])]).generate({
    ...hello,
    apiKey: "mine",
  });
  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["mine", KEY]);
});

it("moves on in mid-stream only for a restartable request", async () => {
  const broken = { text: "Half", streamError: "outage" };
  const { mock, model } = await chain(broken, broken, "Whole");
  expect((await drain(model.stream(hello))).error.code).toBe("provider_unavailable");
  expect(mock.requests).toHaveLength(1);
  const { events } = await drain(model.stream({ ...hello, restartable: true }));
  expect(events.map(({ type, text }) => text ?? type)).toEqual(["Half", "restart", "Whole", "finish"]);
});

it.each([(model, request) => model.generate(request), streamed])(
  "never moves on after an abort (%#)",
  async (ask) => {
    const { mock, model } = await chain({ hang: true }, "unused");
    const controller = new AbortController();
    const failure = failureOf(ask(model, { ...hello, signal: controller.signal }));
    await mock.received(1);
    controller.abort(new DOMException("Late", "TimeoutError"));
    expect((await failure).code).toBe("timeout");
    expect(mock.requests).toHaveLength(1);
  },
);

it("closes the connection when the consumer stops", async () => {
  const { mock, model } = await chain({ text: "One two", hang: "mid-stream" });
  for await (const _event of model.stream(hello)) break;
  expect(await mock.requests[0].ended).toBe("disconnected");
});

it("reports every model's failure, under the first one's code", async () => {
  const { model } = await chain(
    { error: { status: 503, message: "First" } },
    { error: { status: 400, message: "Second" } },
  );
  const error = await failureOf(model.generate(hello));
  expect(error).toBeInstanceOf(ModelError);
  expect(error).toMatchObject({
    code: "provider_unavailable",
    status: 503,
    message: expect.stringMatching(/First.*Second/s),
  });
});

it("needs models", () => {
  for (const models of [[], ["openai/gpt-4o"], undefined])
    expect(() => fallback(models)).toThrow(/list of one or more/);
});
