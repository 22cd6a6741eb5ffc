import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { child, host, listen, namesOf, scratch, serverOver, start, until } from "./set-up.js";

const context = { signal: new AbortController().signal };
const callsIn = (seen) => seen.filter((line) => line.startsWith("call"));

test("nothing starts before it is needed, and a disabled server never does", async () => {
  const [on, off] = [await host(), child()];
  const { mcp } = start({ off: { ...off.config, enabled: false }, on: { url: on.url } });
  // A client that was made later has connected, so this one had the time to.
  await start({ later: { url: (await host()).url } }).mcp.connect();
  expect([mcp.names, on.sessions.size]).toEqual([["off", "on"], 0]);
  expect(await namesOf(mcp.source("off"))).toEqual([]);
  expect(() => mcp.source("of")).toThrow('no MCP server named "of". Known servers: off, on.');
  expect(await mcp.connect()).toEqual([
    { name: "off", state: "disabled", tools: [] },
    { name: "on", state: "connected", tools: ["act"] },
  ]);
  expect(off.seen()).toEqual([]);
});

test("servers that are down are reported with the cause, and do not stop the rest", async () => {
  const [gone, up] = [await host(), await host()];
  await gone.stop();
  const silent = await listen(() => {});
  const echo = await listen((request, response) =>
    response.writeHead(500).end(`${request.url} ${request.headers["x-key"]}`),
  );
  const down = {
    refused: [{ url: gone.url }, "ECONNREFUSED"],
    refusedSse: [{ type: "sse", url: gone.sse }, "ECONNREFUSED"],
    silent: [{ url: silent.origin, timeout: 200 }, "`timeout` of 200 ms"],
    silentSse: [{ type: "sse", url: silent.origin, timeout: 200 }, "`timeout` of 200 ms"],
    wrongPath: [{ url: up.origin }, "404"],
    wrongPathHttp: [{ type: "http", url: up.origin }, "As an SSE server"],
    echo: [{ url: `${echo.origin}/?token=hunter2`, headers: { "X-Key": "hunter2-too" } }, "500"],
    missing: [{ command: "keelson-no-such-program" }, '"keelson-no-such-program" was not found'],
    oneLine: [{ command: "node server.js --token hunter2" }, "put its arguments in `args`"],
    noFolder: [{ command: "node", cwd: join(scratch(), "absent") }, "working folder"],
  };
  const config = Object.fromEntries(Object.entries(down).map(([name, [server]]) => [name, server]));
  const { mcp, errors } = start({ ...config, up: { url: up.url } });

  expect(await mcp.connect()).toEqual([
    ...Object.entries(down).map(([name, [, cause]]) => ({
      name,
      state: "failed",
      tools: [],
      error: expect.stringContaining(cause),
    })),
    { name: "up", state: "connected", tools: ["act"] },
  ]);
  await mcp.connect();
  expect(errors.map(({ server }) => server).sort()).toEqual(Object.keys(down).sort());
  expect(JSON.stringify(errors)).not.toContain("hunter2");
  expect(await namesOf(mcp)).toEqual(["act"]);
});

test("an onError that throws or rejects stops nothing", async () => {
  for (const onError of [() => JSON.parse("{"), async () => JSON.parse("{")]) {
    const { mcp } = start(
      { a: { command: "keelson-no-such-program" }, b: { url: (await host()).url } },
      { onError },
    );
    expect(await namesOf(mcp)).toEqual(["act"]);
  }
});

test("a hanging server holds up the first run briefly, later runs not at all, and joins when it answers", async () => {
  let answer = () => {};
  const gate = new Promise((resolve) => {
    answer = resolve;
  });
  const { mcp, errors } = start(
    { slow: { url: (await host({ guard: () => gate })).url } },
    { maxWaitMs: 300 },
  );
  await expect(mcp.listTools({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "aborted" });
  expect(await namesOf(mcp)).toEqual([]);
  expect(errors).toMatchObject([{ code: "timeout", message: expect.stringContaining("still starting") }]);
  expect(await Promise.race([mcp.listTools(), sleep(0, "waited")])).toEqual([]);
  answer();
  await until(async () => expect(await namesOf(mcp)).toEqual(["act"]));
});

test("a server that is down is tried less and less often, however many runs ask, until it is back", async () => {
  const times = [];
  const guard = (_request, response) =>
    times.length < 4 && times.push(performance.now()) && response.writeHead(503).end();
  const { mcp, errors } = start({ one: { url: (await host({ guard })).url } });
  await until(async () => expect(await namesOf(mcp)).toEqual(["act"]));
  for (const [index, least] of [180, 360, 720].entries())
    expect(times[index + 1] - times[index]).toBeGreaterThan(least);
  expect(errors).toHaveLength(1);
  expect(mcp.status()).toEqual([{ name: "one", state: "connected", tools: ["act"] }]);
});

test("a child that crashes is started again, and its call is not repeated", async () => {
  const needs = join(scratch(), "database");
  writeFileSync(needs, "");
  const { config, seen } = child({ needs });
  const { mcp, errors, call } = start({ one: config });
  const [tool] = await mcp.listTools();
  await expect(call("act", { crash: true })).rejects.toThrow(
    "It exited with code 3. Its outcome is unknown.",
  );
  expect(await call("act")).toBe("server:act");
  expect(callsIn(seen())).toHaveLength(2);
  expect(errors).toMatchObject([{ message: expect.stringContaining("was lost. It exited with code 3") }]);

  rmSync(needs);
  await expect(call("act", { crash: true })).rejects.toMatchObject({ code: "interrupted" });
  await expect(tool.execute({}, context)).rejects.toThrow("did not run");
  expect(await namesOf(mcp)).toEqual([]);
  writeFileSync(needs, "");
  await mcp.connect();
  expect(await tool.execute({}, context)).toBe("server:act");
});

test.each([
  ["http", 404],
  ["http", 400],
  ["sse", 404],
])("calls that meet a lost session run once each, on a new one: %s, %i", async (transport, lostStatus) => {
  const { config, sessions, seen } = await serverOver(transport, { lostStatus });
  const { mcp, call } = start({ one: config });
  await mcp.connect();
  sessions.clear();
  expect(await Promise.all([call("act"), call("act"), call("act")])).toEqual(Array(3).fill("server:act"));
  expect([callsIn(seen()).length, sessions.size]).toEqual([3, 1]);
});

test.each(["http", "sse"])(
  "a call that is cut off over %s fails at once, and is not repeated",
  async (transport) => {
    const { config, seen, stop, resume, sessions } = await serverOver(transport);
    const { mcp, call } = start({ one: config });
    const outcome = call("act", { waitMs: 50_000 }).catch((error) => error);
    await until(() => expect(seen()).toContain("call act"));
    await stop();
    sessions.clear();
    expect(await outcome).toMatchObject({ code: "interrupted", message: expect.stringContaining("unknown") });
    await resume();
    await until(() => expect(mcp.status()[0].state).toBe("connected"));
    expect(await call("act")).toBe("server:act");
    expect(callsIn(seen())).toHaveLength(2);
  },
);

test("a call that is answered 502 is not repeated", async () => {
  let refusals = -1;
  const guard = ({ method }, response) =>
    refusals >= 0 && method === "POST" && ++refusals && response.writeHead(502).end();
  const { mcp, call } = start({ one: { url: (await host({ guard })).url } });
  await mcp.connect();
  refusals = 0;
  await expect(call("act")).rejects.toThrow(/502.*unknown/);
  expect(refusals).toBe(1);
});

test("closing ends the session and the calls under way, for good", async () => {
  const { url, seen } = await host();
  const { mcp, errors } = start({ one: { url } });
  const [tool] = await mcp.listTools();
  const outcome = tool.execute({ waitMs: 50_000 }, context).catch((error) => error);
  await until(() => expect(seen).toContain("call act"));
  await Promise.all([mcp.close(), mcp.close()]);
  expect(seen).toContain("goodbye");
  expect((await outcome).message).toContain("was closed");
  await expect(tool.execute({}, context)).rejects.toThrow("was closed");
  expect(await mcp.connect()).toEqual([{ name: "one", state: "closed", tools: [] }]);
  expect(errors).toEqual([]);
});

test("an onError that calls connect() does not stop the retries", async () => {
  let refusals = 0;
  const guard = (_request, response) => refusals++ < 1 && response.writeHead(503).end();
  const { mcp } = start({ one: { url: (await host({ guard })).url } }, { onError: () => mcp.connect() });
  await until(async () => expect(await namesOf(mcp)).toEqual(["act"]));
});
