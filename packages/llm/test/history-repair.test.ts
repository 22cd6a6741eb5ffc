import { partsOf, textOf } from "@keelson/contracts";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { adapters, everyAdapter, exchange, startMock } from "./support/adapters.js";
import { failureOf, useCleanEnvironment } from "./support/calls.js";
import { assistant, call, pixel, result, results, user, weather } from "./support/history.js";
import { serve } from "./support/server.js";

useCleanEnvironment();

const roles = (messages) => messages.map(({ role }) => role).join(" ");

describe.each(everyAdapter)("history sent to $name", (adapter) => {
  const sent = (...messages) => exchange(adapter, { messages, tools: [weather] });

  it("gives a call with no result an error result, and drops a result with no call", async () => {
    const { messages, rawBody } = await sent(
      results(result("gone", "orphaned")),
      user("Hi"),
      assistant([call("a"), call("b")]),
      results(result("b"), result("stray", "orphaned")),
    );
    expect(messages.at(-1).content.map(({ content }) => textOf(content))).toEqual([
      expect.stringContaining("interrupted"),
      expect.stringContaining("Rain"),
    ]);
    expect(rawBody).not.toContain("orphaned");
  });

  it("joins results from several messages, in the calls' order", async () => {
    const { messages } = await sent(
      user("Hi"),
      assistant([call("a"), call("b")]),
      results(result("b", "B!")),
      results(result("a", "A!")),
    );
    expect(roles(messages)).toBe("user assistant tool");
    expect(JSON.stringify(messages[2])).toMatch(/A!.*B!/);
  });

  it("closes a turn that was aborted after its tool results", async () => {
    const { messages } = await sent(
      user("Hi"),
      assistant([call("a")]),
      results(result("a")),
      user("Never mind"),
    );
    expect(roles(messages)).toBe("user assistant tool assistant user");
    expect(messages.at(-1).content).toBe("Never mind");
  });

  it("opens and ends on a user message, without empty ones, and with one system prompt", async () => {
    const { messages } = await sent(
      { role: "system", content: "One." },
      assistant("Welcome"),
      user(" "),
      assistant([{ type: "reasoning", text: "cut off" }]),
      { role: "system", content: "Two." },
      assistant("Anyone?"),
    );
    expect(roles(messages)).toBe("system user assistant user");
    // For Claude's cache, the first system message is a block of its own.
    expect(
      partsOf(messages[0].content)
        .map(({ text }) => text)
        .join("\n\n"),
    ).toBe("One.\n\nTwo.");
    expect(textOf(messages[2].content)).toBe("Welcome\n\nAnyone?");
  });

  it("replaces lone surrogates", async () => {
    const bad = "cut \ud83d";
    const { rawBody } = await sent(
      { role: "system", content: bad },
      user(bad),
      assistant([call("a", { [bad]: [bad] })]),
      results(result("a", bad)),
    );
    expect(rawBody).not.toMatch(/\\ud83d/i);
    expect(rawBody.match(/cut \ufffd/g)).toHaveLength(5);
  });

  it("delivers the images of a tool result", async () => {
    const { messages } = await sent(
      user("Hi"),
      assistant([call("a")]),
      results(result("a", [{ type: "text", text: "Map" }, pixel])),
    );
    const parts = messages
      .flatMap(({ content }) => partsOf(content))
      .flatMap((part) => partsOf(part.content ?? [part]));
    expect(parts).toContainEqual(pixel);
    expect(textOf(parts)).toContain("Map");
    if (adapter === adapters.mistral) expect(roles(messages)).not.toContain("tool user");
  });

  it("is accepted whatever its shape, is the same each time, and is not changed", async () => {
    const id = fc.constantFrom("a", "b", "", "functions.weather:0", `call_${"x".repeat(90)}`);
    const text = fc.constantFrom("", " ", "text", "\udc00").map((text) => ({ type: "text", text }));
    const calls = fc
      .tuple(id, fc.constantFrom("weather", "", "9 bad.name"))
      .map(([id, name]) => call(id, {}, name));
    const outputs = fc
      .tuple(id, fc.constantFrom("", "ok", [], [pixel]))
      .map(([id, content]) => result(id, content));
    const some = (...parts) => fc.array(fc.oneof(...parts), { maxLength: 3 });
    const message = fc.oneof(
      some(text, fc.constant(pixel)).map(user),
      some(text, calls, fc.constant({ type: "reasoning", text: "hm" })).map(assistant),
      some(outputs).map((parts) => results(...parts)),
      fc.constant({ role: "system", content: "Rule" }),
    );
    const mock = await startMock();
    const model = adapter.create(mock);
    const property = fc.asyncProperty(fc.array(message, { maxLength: 8 }), async (history) => {
      const messages = [{ role: "system", content: "Start" }, ...history];
      const before = JSON.stringify(messages);
      mock.enqueue("ok", "ok");
      for (const _time of [1, 2]) await model.generate({ messages, tools: [weather] });
      expect(mock.requests.at(-1).rawBody).toBe(mock.requests.at(-2).rawBody);
      expect(JSON.stringify(messages)).toBe(before);
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
  });
});

describe("files", () => {
  const pdf = { type: "file", name: "a.pdf", mediaType: "application/pdf", data: "JVBERi0=" };

  it.each([adapters.chat, adapters.responses, adapters.anthropic, adapters.gemini])(
    "go to $name as bytes",
    async (adapter) => {
      const { messages } = await exchange(adapter, { messages: [user([pdf])] });
      expect(messages[0].content).toMatchObject([{ type: "file", mediaType: pdf.mediaType, data: pdf.data }]);
    },
  );

  it("go as text when they are text", async () => {
    const csv = {
      type: "file",
      name: "a.csv",
      mediaType: "text/csv",
      data: Buffer.from("é,1").toString("base64"),
    };
    const { messages } = await exchange(adapters.groq, { messages: [user([csv])] });
    expect(messages[0].content).toBe('File "a.csv":\né,1');
  });

  it("go as bytes when they are a data URL, and with a type when Gemini must fetch them", async () => {
    const content = [
      { type: "image", url: `data:image/png;base64,${pixel.data}` },
      { type: "image", url: "gs://bucket/a.WEBP?v=1" },
    ];
    const { body } = await exchange(adapters.gemini, { messages: [user(content)] });
    expect(body.contents[0].parts).toEqual([
      { inlineData: { mimeType: "image/png", data: pixel.data } },
      { fileData: { fileUri: "gs://bucket/a.WEBP?v=1", mimeType: "image/webp" } },
    ]);
  });
});

it.each([
  [adapters.chat, {}, /needs `messages`/],
  [adapters.chat, { messages: [user("")] }, /nothing to send/],
  [adapters.chat, { messages: [user("a"), { role: "robot", content: "b" }] }, /messages\[1\] needs a `role`/],
  [adapters.chat, { messages: [user(null)] }, /messages\[0\] needs `content`/],
  [adapters.chat, { messages: [user([{ type: "image", data: "AA==" }])] }, /mediaType/],
  [adapters.chat, { messages: [user([{ type: "file", url: "gs://bucket/a.pdf" }])] }, /Send its `data`/],
  [
    adapters.anthropic,
    { messages: [user([{ type: "file", mediaType: "audio/wav", data: "AA==" }])] },
    /audio\/wav/,
  ],
  [adapters.chat, { messages: [user("a")], tools: [weather], toolChoice: { name: "other" } }, /"other"/],
  [adapters.chat, { messages: [user("a")], toolChoice: "required" }, /no tools/],
])("refuses bad request %# before sending it", async (adapter, request, message) => {
  const server = await serve({});
  const error = await failureOf(adapter.create(server).generate(request));
  expect(error).toMatchObject({ code: "invalid_input", message: expect.stringMatching(message) });
  expect(server.requests).toEqual([]);
});
