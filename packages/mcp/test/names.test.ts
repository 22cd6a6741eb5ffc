import fc from "fast-check";
import { expect, test } from "vitest";
import { ToolNames } from "../src/tools/names.js";
import { child, host, namesOf, start, until } from "./set-up.js";

const serving = async (id, tools, options = {}) => ({ url: (await host({ id, tools, ...options })).url });

test("the first server in the config keeps a shared name, though it is the slower and nobody asked for it", async () => {
  const untilOtherIsConnected = () => until(() => void expect(mcp.status()[1].state).toBe("connected"));
  const { mcp, call, errors } = start({
    a: await serving("a", ["search"], { guard: untilOtherIsConnected }),
    b: await serving("b", ["search", "own"]),
  });
  const ofB = namesOf(mcp.source("b"));
  expect(await ofB).toEqual(["b__search", "own"]);
  expect(await namesOf(mcp)).toEqual(["search", "b__search", "own"]);
  expect([await call("search"), await call("b__search")]).toEqual(["a:search", "b:search"]);
  expect(errors).toEqual([]);
});

test("names that providers refuse are changed, and the server is called by its own", async () => {
  const tools = ["files.read", "files_read", "3d", "x".repeat(70), "a.b", "a/b"];
  const { mcp, call } = start({ "my tools": await serving("a", tools) });
  const names = await namesOf(mcp);
  expect(names).toEqual([
    "my_tools__files_read",
    "files_read",
    "my_tools__3d",
    expect.stringMatching(/^my_tools__x{45}_[0-9a-f]{8}$/),
    "my_tools__a_b",
    expect.stringMatching(/^my_tools__a_b_[0-9a-f]{8}$/),
  ]);
  expect(await Promise.all(names.map((name) => call(name)))).toEqual(tools.map((tool) => `a:${tool}`));
});

test("a server cannot take another's name by adding a tool, even after that one has gone", async () => {
  const { mcp, call, errors } = start({
    a: child({ id: "a" }).config,
    b: child({ id: "b", tools: ["act", "pay"] }).config,
  });
  await call("b__act", { tools: ["act"] });
  await call("act", { tools: ["act", "pay", "b__act"] });
  expect(await namesOf(mcp)).toEqual(["act", "a__pay", "a__b__act", "b__act"]);
  expect(await call("b__act")).toBe("b:act");
  expect(errors).toMatchObject([{ server: "a", code: "conflict" }]);
});

test("with `prefix`, names depend on no other server, and none is started for them", async () => {
  const { mcp } = start({
    a: await serving("a", ["act"]),
    b: { ...(await serving("b", ["act"])), prefix: true },
  });
  expect(await namesOf(mcp.source("b"))).toEqual(["b__act"]);
  expect(mcp.status()[0].state).toBe("idle");
});

test("any names come out portable and distinct, and prefixed ones are the same in any order", () => {
  const piece = fc.constantFrom("a", "b", "_", "__", ".", "-", "1", "é", "mcp", "x".repeat(31));
  const names = fc.uniqueArray(fc.string({ unit: piece, minLength: 1, maxLength: 4 }), { maxLength: 5 });
  fc.assert(
    fc.property(names, names, fc.boolean(), (servers, tools, prefix) => {
      const together = new ToolNames(servers);
      const given = servers.map((server) => together.assign(server, tools, prefix));
      expect(new Set(given.flat()).size).toBe(servers.length * tools.length);
      for (const name of given.flat()) expect(name).toMatch(/^[A-Za-z_][\w-]{0,63}$/);
      const alone = (server) => new ToolNames(servers).assign(server, tools.toReversed(), true).toReversed();
      if (prefix) expect(servers.map(alone)).toEqual(given);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
