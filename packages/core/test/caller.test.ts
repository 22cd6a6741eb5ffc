import { inspect } from "node:util";
import { BufferMemory, InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { Agent, Registry, Runs, Team, Workflow } from "../src/index.js";
import { cluster, until } from "./crashes.js";
import { calling, collect, contentsOf, never, setUp, tool } from "./fixtures.js";

const CALLER = {
  userId: "u",
  orgId: "acme",
  roles: ["staff"],
  locals: { company: "Acme", tier: { level: 2 } },
};
const callerIn = ({ userId, orgId, roles, locals }) => ({ userId, orgId, roles, locals });
const callsOnce = (name) =>
  scriptedModel(({ messages }) => (messages.at(-1).role === "tool" ? "Done" : calling(name)));

/** A workflow around a team around an agent, each part of which notes whom it worked for. */
function nested(seen, options) {
  const note = (where) => (context) => void seen.push([where, callerIn(context)]);
  const pay = tool("pay", (_args, context) => note("tool")(context), {
    needsApproval: (_args, context) => note("rule")(context) ?? true,
  });
  const member = new Agent({
    name: "member",
    model: callsOnce("pay"),
    instructions: (context) => note("instructions")(context) ?? "Help.",
    localsSchema: z.object({ company: z.string() }),
    tools: [pay],
    registry: false,
  });
  const team = new Team({ name: "team", mode: "handoff", members: [member], registry: false });
  const history = new BufferMemory();
  const write = (messages, given) => note("memory")(given) ?? history.write(messages, given);
  return new Workflow({
    name: "flow",
    steps: [
      { name: "ask", agent: team },
      { name: "after", run: (_state, context) => note("step")(context) },
    ],
    middleware: [{ name: "note", tool: (call, next) => note("middleware")(call.context) ?? next(call) }],
    memory: { keysByOrg: true, read: (given) => history.read(given), write },
    ...options,
  });
}

test("every part of a run gets the whole caller, in the process that takes its answer too", async () => {
  const storage = new InMemoryStorage();
  const boot = (seen) => {
    const registry = new Registry();
    return { flow: nested(seen, { registry }), all: new Runs({ storage, registry }) };
  };
  const [before, after] = [[], []];
  const first = boot(before);
  const { runId } = await first.all.for(CALLER).start(first.flow, "go");
  const { requests } = await first.all.for(CALLER).wait(runId);

  // Whoever answers has other roles and locals by now, which are not the run's.
  const later = boot(after).all.for({ userId: "u", orgId: "acme", roles: [], locals: { company: "Other" } });
  await later.answer(runId, requests[0].id, { approved: true });
  expect(await later.wait(runId)).toMatchObject({ status: "completed" });
  expect(before).toEqual(["instructions", "middleware", "rule"].map((where) => [where, CALLER]));
  expect(after).toEqual(
    ["instructions", "middleware", "tool", "step", "memory"].map((where) => [where, CALLER]),
  );
  expect(JSON.stringify(await collect(later.events(runId)))).not.toMatch(/Acme|staff/);
});

test("a process that takes a run over after a crash has its caller", async () => {
  const seen = [];
  const { boot } = cluster((options) => {
    const look = tool("look", (_args, context) => (seen.push(callerIn(context)) > 1 ? "Seen" : never()), {
      idempotent: true,
    });
    return new Agent({ name: "a", model: callsOnce("look"), tools: [look], ...options });
  });
  const first = boot();
  const { runId } = await first.all.for(CALLER).start(first.runnable, "go");
  await vi.waitUntil(() => seen.length > 0);
  first.freeze();
  await until(boot().all.for(CALLER).events(runId), "run.completed");
  expect(seen).toEqual([CALLER, CALLER]);
});

test("a run's own locals go on top of its owner's, and its organisation cannot differ", async () => {
  const execute = vi.fn();
  const { agent } = setUp([calling("who"), "Done"], { tools: [tool("who", execute)] });
  const runs = new Runs().for({ userId: "u", locals: { a: 1, b: 1 } });
  await runs.wait((await runs.start(agent, "go", { locals: { b: 2 }, roles: ["x"] })).runId);
  expect(callerIn(execute.mock.calls[0][1])).toEqual({ userId: "u", roles: ["x"], locals: { a: 1, b: 2 } });
  await expect(runs.start(agent, "go", { orgId: "acme" })).rejects.toThrow("runs.for({ userId, orgId })");
});

test("a caller with no roles or locals has empty ones", async () => {
  const { agent } = setUp([calling("who"), "Done"], {
    tools: [tool("who", (_args, { roles, locals }) => [roles, locals])],
  });
  expect((await agent.run("go", { orgId: null, roles: null, locals: null })).toolCalls[0].result).toBe(
    "[[],{}]",
  );
});

describe("localsSchema", () => {
  const localsSchema = z.object({ company: z.string(), plan: z.string().default("free") });

  test("gives its defaults, and keeps the fields that it does not name", async () => {
    const { agent, model } = setUp(["Hi"], {
      localsSchema,
      instructions: ({ locals }) => JSON.stringify(locals),
    });
    await agent.run("go", { locals: { company: "Acme", other: 1 } });
    expect(JSON.parse(model.requests[0].messages[0].content)).toEqual({
      company: "Acme",
      plan: "free",
      other: 1,
    });
  });

  test.each([undefined, { company: 7 }])("refuses %j before anything is stored or called", async (locals) => {
    const storage = new InMemoryStorage();
    const { agent, model } = setUp([], { localsSchema, memory: { storage } });
    const refusal = {
      code: "invalid_input",
      message: expect.stringMatching(/locals do not fit "test": company/),
    };
    await expect(agent.run("go", { userId: "u", locals })).rejects.toMatchObject(refusal);
    await expect(new Runs({ storage }).for("u").start(agent, "go", { locals })).rejects.toMatchObject(
      refusal,
    );
    expect([model.requests, await contentsOf(storage)]).toEqual([[], "[[],[],[]]"]);
  });

  test("of a team gives its defaults to the members and to its own middleware, and transforms once", async () => {
    const seen = [];
    const shared = z.object({ seats: z.string().transform(Number) });
    const { agent } = setUp(["Hi"], { localsSchema: shared });
    const team = new Team({
      name: "team",
      mode: "handoff",
      members: [agent],
      localsSchema: shared.extend({ plan: z.string().default("free") }),
      middleware: [{ name: "note", model: (call, next) => seen.push(call.context.locals) && next(call) }],
    });
    await team.run("go", { locals: { seats: "3" } });
    expect(seen).toEqual([{ seats: 3, plan: "free" }]);
  });

  test("leaves them frozen", async () => {
    const { agent, model } = setUp(["Hi"], {
      localsSchema: z.object({ list: z.array(z.string()) }),
      instructions: ({ locals }) => String([locals, locals.list].map(Object.isFrozen)),
    });
    await agent.run("go", { locals: { list: [] } });
    expect(model.requests[0].messages[0].content).toBe("true,true");
  });

  test("quotes none of them to the user whom it refuses", async () => {
    const risk = z.literal("low", { error: ({ input }) => `was ${input}` });
    const { agent } = setUp([], { localsSchema: z.strictObject({ risk }) });
    const error = await agent.run("go", { locals: { risk: "fraudster", watchlist: 1 } }).catch((e) => e);
    expect(error.message).toContain("risk");
    expect(error.message).not.toMatch(/fraudster|watchlist/);
    expect(error.cause.message).toContain("risk: was fraudster");
  });

  test("must be a schema", () => {
    expect(() => setUp([], { localsSchema: { company: "string" } })).toThrow("must be a Standard Schema");
  });
});

const circular = {};
circular.self = circular;
test.each([
  [{ locals: { a: "x".repeat(16_377) } }, "limit of 16384 bytes"],
  [{ locals: { a: "é".repeat(9000) } }, "limit of 16384 bytes"],
  [{ locals: { a: Array(1e6).fill(0) } }, "limit of 16384 bytes"],
  [{ locals: circular }, "circular"],
  [{ locals: { at: new Date() } }, "locals.at is not JSON"],
  [{ locals: { list: [() => {}] } }, "locals.list[0] is not JSON"],
  [{ locals: { n: Number.NaN } }, "locals.n is not JSON"],
  [{ locals: [] }, "must be a JSON object"],
  [{ roles: "admin" }, "roles must be a list"],
  [{ roles: ["a", 1] }, "roles[1] must be a string"],
  [{ orgId: "" }, "orgId must be a string of 1 to 64"],
  [{ orgId: "x".repeat(65) }, "orgId must be a string of 1 to 64"],
])("bad caller %# is refused with its cause", async (caller, cause) => {
  await expect(setUp([]).agent.run("go", caller)).rejects.toThrow(cause);
  expect(() => new Runs().for(caller)).toThrow(cause);
});

test("locals at the limit pass, and no tool can change them for the next", async () => {
  const locals = { a: "x".repeat(16_367), list: [] };
  const change = tool("change", (_args, context) => context.locals.list.push(1));
  const { toolCalls } = await setUp([calling("change"), "Done"], { tools: [change] }).agent.run("go", {
    locals: { ...locals, a: locals.a.slice(1) },
  });
  expect([JSON.stringify(locals).length - 1, toolCalls[0].isError, locals.list]).toEqual([16_384, true, []]);
});

describe("one user id in two organisations", () => {
  const OWNERS = [
    { userId: "u" },
    { userId: "u", orgId: "a" },
    { userId: "u", orgId: "b" },
    { userId: "user:u", orgId: "a:" },
    { userId: "u", orgId: "a:user:u" },
    { orgId: "a" },
    {},
  ];

  test("shares no run, session, memory or idempotency key", async () => {
    const storage = new InMemoryStorage();
    const { agent, model } = setUp(() => "Noted", { memory: { storage } });
    const all = new Runs({ storage });
    const ids = [];
    for (const [index, owner] of OWNERS.entries()) {
      const runs = all.for(owner);
      const { runId } = await runs.start(agent, `My secret number is n${index}`, {
        sessionId: "s",
        idempotencyKey: "k",
      });
      await runs.wait(runId);
      await agent.run("What is my secret number?", { ...owner, sessionId: "other" });
      expect(
        JSON.stringify(model.requests.splice(0))
          .match(/\bn\d\b/g)
          .filter((n) => n !== `n${index}`),
      ).toEqual([]);
      for (const other of ids) await expect(runs.get(other)).rejects.toMatchObject({ code: "not_found" });
      expect((await runs.list({ sessionId: "s" })).runs.map((run) => run.runId)).toEqual([runId]);
      ids.push(runId);
    }
  });

  test("is kept apart by a MemoryProvider that knows nothing of organisations", async () => {
    const byUser = new Map();
    const memory = {
      read: async ({ userId }) => byUser.get(userId) ?? [],
      write: async (messages, { userId }) => void byUser.set(userId, messages),
    };
    const { agent, model } = setUp(() => "Noted", { memory });
    for (const owner of OWNERS) await agent.run("Hello", { ...owner, sessionId: "s" });
    expect(model.requests.map(({ messages }) => messages.length)).toEqual(OWNERS.map(() => 1));
    expect(byUser.has("u")).toBe(true);
  });
});

describe("a caller's keys", () => {
  const KEY = "sk-callers-own";

  test("reach the embedder of the recall tool", async () => {
    const embed = vi.fn(async (texts) => ({ vectors: texts.map(() => [1, 0]), usage: { totalTokens: 0 } }));
    const embedder = { provider: "scripted", modelId: "e", embed };
    const recall = { toolCalls: [{ name: "recall", args: { query: "tool query" } }] };
    const { agent } = setUp([recall, "Done"], {
      memory: { storage: new InMemoryStorage(), tools: true, embedder },
    });
    await agent.memory.remember("User likes tea", { userId: "u" });
    embed.mockClear();
    await agent.run("go", { userId: "u", apiKey: KEY });
    expect(embed.mock.calls.flatMap(([texts]) => texts)).toContain("tool query");
    for (const [, options] of embed.mock.calls) expect(options.keys).toEqual({ scripted: KEY });
  });

  test("can be read by a tool, and show in no context that is printed, nor in its error", async () => {
    const tools = [
      tool("print", (_args, context) => inspect(context) + JSON.stringify({ ...context })),
      tool("leak", (_args, { keys }) => Promise.reject(new Error(`Bad key ${keys.scripted}`))),
    ];
    const { toolCalls } = await setUp([calling("print", "leak"), "Done"], { tools }).agent.run("go", {
      apiKey: KEY,
    });
    expect(toolCalls[0].result).not.toContain(KEY);
    expect(toolCalls[1].result).toBe("Bad key [key]");
  });
});
