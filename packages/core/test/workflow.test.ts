import { scriptedModel } from "@keelson/testing";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import * as z from "zod";
import { Agent, ModelError, Runs, Workflow } from "../src/index.js";
import { add, collect, gate, never, tool } from "./fixtures.js";

const echo = (name) =>
  new Agent({ name, model: scriptedModel(({ messages }) => `${name}(${messages.at(-1).content})`) });
const flow = (initialState, steps, more = {}) => new Workflow({ name: "flow", initialState, steps, ...more });
const parallel = (initialState, runs, merge = undefined) =>
  flow(initialState, [{ name: "both", parallel: runs.map((run, n) => ({ name: `b${n}`, run })), merge }]).run(
    "go",
  );

test("each kind of step takes the state and the text from the one before", async () => {
  const judge = new Agent({
    name: "judge",
    model: scriptedModel(['{"score":2}']),
    output: z.object({ score: z.number() }),
  });
  const workflow = flow({ log: [] }, [
    { name: "draft", agent: echo("write"), saveAs: "draft" },
    { name: "edit", agent: echo("edit") },
    { name: "judge", agent: judge, inputFrom: ({ draft }) => draft, saveAs: "verdict" },
    { name: "sum", tool: add, args: ({ verdict }) => ({ a: verdict.score, b: 1 }), saveAs: "total" },
    {
      name: "check",
      condition: ({ total }) => total > 5,
      steps: [{ name: "high", run: () => ({ level: "high" }) }],
      else: [{ name: "low", run: () => ({ level: "low" }) }],
    },
    {
      name: "count",
      loop: [{ name: "note", run: (state, { iteration }) => void state.log.push(iteration) }],
      until: ({ log }) => log.length === 3,
    },
    { name: "last", agent: echo("end") },
  ]);
  const { text, output } = await workflow.run("tea");
  expect(text).toBe("end(3)");
  expect(output).toEqual({
    log: [1, 2, 3],
    draft: "write(tea)",
    verdict: { score: 2 },
    total: 3,
    level: "low",
  });
});

test("runs share no state, a loop is bounded, and the answer can be written from the state", async () => {
  const workflow = flow(
    { n: 0 },
    [
      {
        name: "forever",
        loop: [{ name: "up", run: ({ n }) => ({ n: n + 1 }) }],
        until: () => false,
        maxIterations: 4,
      },
    ],
    {
      answer: ({ n }, { input }) => `${input}: ${n}`,
    },
  );
  expect((await Promise.all(["a", "b"].map((input) => workflow.run(input)))).map(({ text }) => text)).toEqual(
    ["a: 4", "b: 4"],
  );
});

test("parallel branches run at once, and no branch's change is lost", async () => {
  const second = gate();
  const { output } = await parallel({ list: ["old"], nested: { kept: 1 }, gone: 1, done: false }, [
    async ({ list, nested }) => ({
      a: await second.opened,
      list: [...list, "a"],
      nested: { ...nested, a: 1 },
      done: true,
    }),
    (state) => {
      second.open("first");
      state.list.push("b");
      state.nested.b = 2;
      return { b: "second", gone: undefined, done: true };
    },
  ]);
  expect(output).toEqual({
    a: "first",
    b: "second",
    list: ["old", "a", "b"],
    nested: { kept: 1, a: 1, b: 2 },
    done: true,
  });
});

test("changes that cannot both be kept are an error that names the field, unless a merge is given", async () => {
  const up = ({ n }) => ({ n: n + 1 });
  await expect(parallel({ n: 5 }, [up, up])).rejects.toThrow(
    'Step "both" of workflow "flow" failed: Several branches changed "n"',
  );
  await expect(parallel({}, [() => ({ o: { x: "a" } }), () => ({ o: { x: "b" } })])).rejects.toThrow('"o.x"');
  const sum = (before, changed) => changed.reduce((total, value) => total + value - before, before);
  expect((await parallel({ n: 5 }, [up, up, up], { n: sum })).output).toEqual({ n: 8 });
});

test("whatever branches write, it is all in the state or the step fails", async () => {
  const write = fc.record({
    field: fc.constantFrom("list", "map", "plain"),
    key: fc.constantFrom("x", "y", "__proto__"),
  });
  const property = fc.asyncProperty(fc.array(write, { minLength: 1, maxLength: 4 }), async (writes) => {
    const runs = writes.map(({ field, key }, n) => (state) => {
      if (field === "list") return { list: [...state.list, `v${n}`] };
      return field === "map" ? { map: { ...state.map, [key]: `v${n}` } } : { [key]: `v${n}` };
    });
    const clashes = writes.filter(({ field }) => field !== "list").map((entry) => JSON.stringify(entry));
    const outcome = await parallel({ list: [], map: {} }, runs).then(
      ({ text }) => text,
      ({ code }) => code,
    );
    if (new Set(clashes).size < clashes.length) expect(outcome).toBe("conflict");
    else for (const n of writes.keys()) expect(outcome).toContain(`v${n}`);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a branch that fails stops the others", async () => {
  const slow = vi.fn(never);
  await expect(
    parallel({}, [
      slow,
      () => vi.waitUntil(() => slow.mock.calls.length).then(() => Promise.reject(new Error("Disk full"))),
    ]),
  ).rejects.toMatchObject({
    code: "step_failed",
    message: expect.stringMatching(/^Step "both\/b1" of workflow "flow" failed: An unexpected error/),
    cause: { message: "Disk full" },
  });
  expect(slow.mock.calls[0][1].signal.aborted).toBe(true);
});

test("a step is retried from the same state, with waits that double, up to its limit", async () => {
  vi.spyOn(Math, "random").mockReturnValue(1);
  const times = [];
  const flaky = (state) => {
    state.tries = (state.tries ?? 0) + 1;
    if (times.push(performance.now()) < 3) throw new Error("Not yet");
  };
  const events = await collect(
    flow({}, [{ name: "flaky", run: flaky }], { retry: { maxRetries: 2, backoffMs: 20 } }).stream("go"),
  );
  vi.restoreAllMocks();
  expect(events.filter(({ type }) => type === "workflow.step.retrying")).toHaveLength(2);
  expect(events.at(-1).output).toEqual({ tries: 1 });
  expect(times[2] - times[1]).toBeGreaterThan(35);

  const stuck = vi.fn(never);
  const failing = flow({}, [
    { name: "stuck", run: stuck, timeoutMs: 5, retry: { maxRetries: 1, backoffMs: 1 } },
  ]);
  await expect(failing.run("go")).rejects.toMatchObject({ code: "timeout" });
  expect(stuck).toHaveBeenCalledTimes(2);
});

test("an abort ends a back-off", async () => {
  const controller = new AbortController();
  const failing = () => setImmediate(() => controller.abort()) && Promise.reject(new Error("No"));
  const workflow = flow({}, [{ name: "s", run: failing, retry: { maxRetries: 1, backoffMs: 3_600_000 } }]);
  await expect(workflow.run("go", { signal: controller.signal })).rejects.toMatchObject({ code: "aborted" });
});

test("a workflow waits for input inside loops and branches, and repeats no step or decision", async () => {
  const work = vi.fn(({ items }) => ({ items: [...items, "work"] }));
  const coin = vi.fn(() => coin.mock.calls.length === 1);
  const writer = echo("write");
  const round = [
    {
      name: "both",
      parallel: [
        { name: "work", run: work },
        {
          name: "ask",
          waitFor: (_state, { iteration }) => `Round ${iteration}?`,
          schema: z.number(),
          saveAs: "answer",
        },
      ],
    },
  ];
  const workflow = flow({ items: [] }, [
    { name: "write", agent: writer, saveAs: "draft" },
    {
      name: "maybe",
      condition: coin,
      steps: [{ name: "rounds", loop: round, until: ({ answer }) => answer === 2 }],
    },
  ]);
  const runs = new Runs().for("u");
  const { runId } = await runs.start(workflow, "tea");
  const asked = [];
  for (const value of ["one", 1, 2]) {
    const [request] = (await runs.wait(runId)).requests;
    asked.push([request.prompt, request.schema.type, request.problem !== undefined]);
    await runs.answer(runId, request.id, { value });
  }
  expect(asked).toEqual([
    ["Round 1?", "number", false],
    ["Round 1?", "number", true],
    ["Round 2?", "number", false],
  ]);
  expect((await runs.wait(runId)).output).toEqual({
    items: ["work", "work"],
    draft: "write(tea)",
    answer: 2,
  });
  expect([work, coin].map(({ mock }) => mock.calls.length).concat(writer.model.requests.length)).toEqual([
    2, 1, 1,
  ]);
  const journalled = (await collect(runs.events(runId)))
    .filter(({ type }) => type === "workflow.step.completed")
    .map(({ step }) => step);
  expect(journalled).toEqual([...new Set(journalled)]);
  expect(journalled).toContain("maybe/rounds#2/both/work");
});

test("a tool step needs the tool's approval, and a denial is not retried", async () => {
  const pay = vi.fn(() => "Paid");
  const workflow = flow(
    {},
    [{ name: "pay", tool: tool("pay", pay, { needsApproval: true }), args: () => ({}) }],
    { retry: { maxRetries: 3 } },
  );
  const onInput = vi.fn(() => ({ approved: false }));
  await expect(workflow.run("go", { onInput })).rejects.toThrow("denied");
  expect([onInput.mock.calls.length, pay.mock.calls.length]).toEqual([1, 0]);
  expect((await workflow.run("go", { onInput: () => ({ approved: true }) })).text).toBe("Paid");
});

test.each([
  [[], "missing or empty"],
  [[{ run() {} }], "each step needs a name"],
  [
    [
      { name: "a", run() {} },
      { name: "a", run() {} },
    ],
    'two steps side by side are named "a"',
  ],
  [[{ name: "a", loop: [{ name: "b" }] }], 'step "b" needs exactly one of'],
  [[{ name: "a", agent: "writer" }], "is not an agent"],
])("bad steps %# are refused by name", (steps, message) => {
  expect(() => flow({}, steps)).toThrow(message);
});

test.each([
  [{ rows: [{ n: 0 }] }, (state) => void state.rows[0].n++],
  [{ queue: [1, 2, 3] }, (state) => void state.queue.shift()],
  [{ log: "" }, ({ log }) => ({ log: `${log}x` })],
  [{ count: "0" }, ({ count }) => ({ count: String(Number(count) + 1) })],
])(
  "two branches that make the same change to %j are a conflict, and not counted as one",
  async (state, change) => {
    await expect(parallel(state, [change, change])).rejects.toMatchObject({ code: "conflict" });
  },
);

test("a tool step is approved and run with the arguments that were shown, though they vary", async () => {
  const pay = vi.fn(() => "Paid");
  let key = 0;
  const guarded = tool("pay", pay, { needsApproval: true, parameters: z.object({ key: z.number() }) });
  const runs = new Runs().for("u");
  const { runId, requests } = await runs.wait(
    (await runs.start(flow({}, [{ name: "pay", tool: guarded, args: () => ({ key: ++key }) }]), "go")).runId,
  );
  await runs.answer(runId, requests[0].id, { approved: true });
  expect([(await runs.wait(runId)).status, pay.mock.calls[0][0]]).toEqual(["completed", requests[0].args]);
});

test("a loop of steps that never wait still lets an abort through", async () => {
  const workflow = flow({}, [{ name: "spin", loop: [{ name: "s", run() {} }], maxIterations: 1e9 }]);
  await expect(workflow.run("go", { signal: AbortSignal.timeout(1) })).rejects.toMatchObject({
    code: "timeout",
  });
});

test("a nested workflow's state is saved, and its hopeless error is not retried", async () => {
  const inner = new Workflow({ name: "inner", steps: [{ name: "s", run: () => ({ n: 7 }) }] });
  expect((await flow({}, [{ name: "in", agent: inner, saveAs: "got" }]).run("go")).output).toEqual({
    got: { n: 7 },
  });

  const model = scriptedModel(() => new ModelError("provider_auth", "Bad key", { provider: "scripted" }));
  const doomed = new Workflow({ name: "doomed", steps: [{ name: "s", agent: new Agent({ model }) }] });
  await expect(
    flow({}, [{ name: "in", agent: doomed, retry: { maxRetries: 3, backoffMs: 1 } }]).run("go"),
  ).rejects.toThrow("Bad key");
  expect(model.requests).toHaveLength(1);
});
