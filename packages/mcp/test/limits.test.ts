import { Readable } from "node:stream";
import { validate } from "@keelson/contracts";
import { expect, test } from "vitest";
import { child, host, listen, serverOver, start } from "./set-up.js";

const MB = 2 ** 20;
const TOO_LARGE = "It sent a message of more than 32 MB.";

function flood(response, status, type, chunk) {
  response.writeHead(status, { "content-type": type });
  new Readable({
    read() {
      this.push(chunk);
    },
  }).pipe(response);
}

test.each(["http", "sse"])(
  "over %s, the size limit is for each message, and the server comes back",
  async (transport) => {
    const { call } = start({ one: (await serverOver(transport)).config });
    for (let calls = 0; calls < 2; calls++)
      expect((await call("act", { bytes: 17 * MB })).length).toBe(17 * MB);
    await expect(call("act", { bytes: 33 * MB })).rejects.toThrow(TOO_LARGE);
    expect(await call("act")).toBe("server:act");
  },
);

test.each([
  ["http", 200, "application/json"],
  ["http", 500, "text/plain"],
  ["http", 200, "text/event-stream"],
  ["sse", 200, "text/event-stream"],
])("an endless reply is cut off: %s, %i, %s", async (type, status, contentType) => {
  const line = `data: ${"x".repeat(MB)}\r\n`;
  const { origin } = await listen((_, response) => flood(response, status, contentType, line));
  // With no deadline in reach, only the limit can end the start.
  const { mcp, errors } = start({ one: { type, url: origin, timeout: 3_600_000 } });
  await mcp.connect();
  expect(errors).toMatchObject([{ code: "limit_exceeded", message: expect.stringContaining(TOO_LARGE) }]);
});

test("an authorization server's endless reply is cut off", async () => {
  const { origin } = await listen(({ url }, response) =>
    url === "/mcp" ? response.writeHead(401).end() : flood(response, 200, "application/json", " ".repeat(MB)),
  );
  const oauth = { clientId: "app", clientSecret: "hunter2" };
  const [{ error }] = await start({ one: { url: `${origin}/mcp`, oauth } }).mcp.connect();
  expect(error).toContain(TOO_LARGE);
});

test("a schema cannot hold up the process, by its references or by a pattern", async () => {
  const $defs = { d50: { type: "object" } };
  for (let level = 0; level < 50; level++) {
    const next = { $ref: `#/$defs/d${level + 1}` };
    $defs[`d${level}`] = { allOf: [next, next] };
  }
  const properties = { words: { type: "string", pattern: "^(\\w+\\s?)*$" } };
  const tools = [
    { name: "paths", inputSchema: { type: "object", $ref: "#/$defs/d0", $defs } },
    { name: "pattern", inputSchema: { type: "object", properties } },
  ];
  const [paths, pattern] = await start({ one: { url: (await host({ tools })).url } }).mcp.listTools();
  const tooSlow = { ok: false, problem: expect.stringContaining("took more than") };
  expect(await validate(paths.parameters, {})).toMatchObject(tooSlow);
  expect(await validate(pattern.parameters, { words: `${"a".repeat(60)}!` })).toMatchObject(tooSlow);
  expect(await validate(pattern.parameters, { words: "two words" })).toMatchObject({ ok: true });
});

test("a very long variable is masked, and a crash is still survived", async () => {
  const key = "ab/+".repeat(20_000);
  const { call } = start({ one: { ...child().config, env: { KEY: key } } });
  await expect(call("act", { fail: `bad ${key}` })).rejects.toThrow("bad [redacted]");
  await expect(call("act", { crash: true })).rejects.toThrow("exited with code 3");
  expect(await call("act")).toBe("server:act");
});
