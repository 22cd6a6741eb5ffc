import { toolContent, validate } from "@keelson/contracts";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { child, host, namesOf, serverOver, start, until } from "./set-up.js";

describe.each(["stdio", "http", "sse"])("over %s", (transport) => {
  test("a paged list is read whole and once, and a change is followed", async () => {
    const { config, seen } = await serverOver(transport, { tools: ["a", "b", "c", "d", "e"], pageSize: 2 });
    const { mcp, call } = start({ one: config });
    const [first, second] = await Promise.all([mcp.listTools(), mcp.listTools()]);
    expect(first.map(({ name }) => name)).toEqual(["a", "b", "c", "d", "e"]);
    expect(second[0]).toBe(first[0]);
    expect((await mcp.listTools())[0]).toBe(first[0]);
    expect(seen().filter((line) => line === "list")).toHaveLength(3);

    await call("a", { tools: ["a", "z"] });
    await until(async () => expect(await namesOf(mcp)).toEqual(["a", "z"]));
  });

  test("cancelling a call, or its timing out, reaches the server", async () => {
    const { config, seen } = await serverOver(transport);
    const { call, errors } = start({ one: { ...config, timeout: transport === "stdio" ? undefined : 2000 } });
    const cancellations = () => seen().filter((line) => line === "cancelled");
    const controller = new AbortController();
    const waiting = call("act", { waitMs: 50_000 }, controller.signal);
    await until(() => expect(seen()).toContain("call act"));
    controller.abort();
    await expect(waiting).rejects.toMatchObject({ code: "aborted" });
    await until(() => expect(cancellations()).toHaveLength(1));

    const signal = transport === "stdio" ? AbortSignal.timeout(500) : undefined;
    await expect(call("act", { waitMs: 50_000 }, signal)).rejects.toMatchObject({ code: "timeout" });
    await until(() => expect(cancellations()).toHaveLength(2));
    await expect(call("act", {}, controller.signal)).rejects.toMatchObject({ code: "aborted" });
    expect(await call("act")).toBe("server:act");
    expect(seen().filter((line) => line === "call act")).toHaveLength(3);
    expect(errors).toEqual([]);
  });
});

test("pages that never end are an error", async () => {
  const { url } = await host({ endlessPages: true });
  expect((await start({ one: { url } }).mcp.connect())[0].error).toContain("never end");
});

test("a tool list may have 1,000 pages, and no more", async () => {
  const errorOf = async (length) => {
    const { url } = await host({ tools: Array.from({ length }, (_, index) => `t${index}`), pageSize: 1 });
    return (await start({ one: { url } }).mcp.connect())[0].error;
  };
  expect(await errorOf(1000)).toBeUndefined();
  expect(await errorOf(1001)).toContain("never end");
}, 60_000);

test("a change that is not announced is found once the list is old", async () => {
  const tools = ["a"];
  const { mcp } = start({ one: { url: (await host({ tools })).url } });
  await mcp.connect();
  tools.push("b");
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 61_000);
  onTestFinished(() => clock.mockRestore());
  expect(await namesOf(mcp)).toEqual(["a"]);
  await until(async () => expect(await namesOf(mcp)).toEqual(["a", "b"]));
});

test("a server that announces a change and then hangs keeps its last list", async () => {
  const { mcp, call } = start({ one: child().config });
  await call("act", { tools: ["other"], options: { hangOnList: true } });
  expect(await namesOf(mcp)).toEqual(["act"]);
  expect(await mcp.listTools({ signal: AbortSignal.abort() })).toHaveLength(1);
});

test("a tool that cannot be sent is reported once and skipped, and the others stay", async () => {
  const withProperty = (x) => ({ type: "object", properties: { x } });
  const bad = {
    list: { type: "array" },
    outside: withProperty({ $ref: "other.json" }),
    dangling: withProperty({ $ref: "#/$defs/missing" }),
    circle: { $ref: "#" },
    union: { anyOf: [{ type: "string" }] },
    python: withProperty({ type: "str" }),
    deep: Array.from({ length: 70 }).reduce(withProperty, {}),
  };
  const good = {
    bare: undefined,
    untyped: { properties: { $ref: { type: "string" }, type: { default: { $ref: "data" } } } },
    tree: withProperty({ $ref: "#" }),
  };
  const tools = [
    ...Object.entries({ ...bad, ...good }).map(([name, inputSchema]) => ({ name, inputSchema })),
    {},
  ];
  const { mcp, errors, call } = start({ one: child({ tools }).config });
  expect(await namesOf(mcp)).toEqual(Object.keys(good));
  await call("bare", { tools: [...tools, "more"] });
  expect(await namesOf(mcp)).toContain("more");
  expect(errors).toEqual(
    [...Object.keys(bad), ""].map((name) => ({
      server: "one",
      code: "invalid_schema",
      message: expect.stringContaining(`Tool "${name}"`),
    })),
  );
});

test("arguments are checked against the server's schema, as far as it can be read", async () => {
  const properties = {
    count: { type: "integer", nullable: true },
    word: { type: "string", pattern: "(?P<a>x)" },
  };
  const { url } = await host({ tools: [{ name: "a", inputSchema: { type: "object", properties } }] });
  const [{ parameters }] = await start({ one: { url } }).mcp.listTools();
  const values = [{ count: 1 }, { count: null }, { word: "x" }, { count: "1" }, []];
  const results = await Promise.all(values.map((value) => validate(parameters, value)));
  expect(results.map(({ ok }) => ok)).toEqual([true, true, true, false, false]);
});

test("`tools` picks some, and a name that the server lacks is reported", async () => {
  const { url } = await host({ tools: ["read", "write"] });
  const { mcp, errors } = start({ one: { url, tools: ["read", "raed"] } });
  expect(await namesOf(mcp)).toEqual(["read"]);
  expect(errors).toMatchObject([{ code: "invalid_config", message: expect.stringContaining('"raed"') }]);
});

const text = (value) => ({ type: "text", text: value });
const resource = (fields) => ({ type: "resource", resource: { uri: "file:///a", ...fields } });
const picture = toolContent([{ type: "image", data: "aGk=", mediaType: "image/png" }]);

test.each([
  [{ content: [text("a"), text("b")] }, "a\nb"],
  [{ content: [] }, ""],
  [{ content: [], structuredContent: { n: 1 } }, '{"n":1}'],
  [{ content: [text('{ "n": 1 }')], structuredContent: { n: 1 } }, '{ "n": 1 }'],
  [{ content: [text("Found one")], structuredContent: { ids: [7] } }, 'Found one\n{"ids":[7]}'],
  [{ content: [text(""), { type: "image", data: "aGk=", mimeType: "image/png" }] }, picture],
  [{ content: [resource({ blob: "aGk=", mimeType: "image/png" })] }, picture],
  [
    { content: [{ type: "image", data: "/9j/4A==", mimeType: "image/png" }] },
    toolContent([{ type: "image", data: "/9j/4A==", mediaType: "image/jpeg" }]),
  ],
  [{ content: [resource({ text: "hi" })] }, "Resource file:///a:\nhi"],
  [{ content: [resource({ blob: "aGk=", mimeType: "text/csv" })] }, "Resource file:///a:\nhi"],
  [{ content: [{ type: "image", data: "aGk=", mimeType: "image/svg+xml" }] }, "Image:\nhi"],
  [
    { content: [{ type: "audio", data: "aGk=", mimeType: "audio/wav" }] },
    "[Audio: 2 bytes of audio/wav, which cannot be shown]",
  ],
])("a result reaches the model in a form that providers take: %j", async (result, expected) => {
  expect(await start({ one: { url: (await host()).url } }).call("act", { result })).toEqual(expected);
});

test("a tool's failure is thrown with its text, less secrets, and the connection stays", async () => {
  const { url } = await host();
  const { call, errors } = start({ one: { url, headers: { Authorization: "Bearer hunter2" } } });
  const result = { isError: true, content: [text("No access for hunter2")] };
  await expect(call("act", { result })).rejects.toThrow(/^No access for \[redacted\]$/);
  await expect(call("act", { fail: "Broke on hunter2" })).rejects.toThrow("failed: Broke on [redacted].");
  expect(errors).toEqual([]);
});

test("a server's form goes to onElicitation, and its defaults are filled in", async () => {
  const onElicitation = ({ message }, { server }) => ({
    action: "accept",
    content: { who: `${server} ${message}` },
  });
  const { call } = start({ one: child().config }, { onElicitation });
  const properties = { who: { type: "string" }, age: { type: "integer", default: 3 } };
  const reply = await call("act", {
    ask: { message: "asks", requestedSchema: { type: "object", properties } },
  });
  expect(JSON.parse(reply).content).toEqual({ who: "one asks", age: 3 });
});
