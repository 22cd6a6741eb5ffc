import { scriptedModel } from "@keelson/testing";
import { expect, test, vi } from "vitest";
import * as z from "zod";
import { EntityFactory, Workflow } from "../src/index.js";
import { add, tool } from "./fixtures.js";

const echo = ({ messages }) => `<${messages.at(-1).content}>`;
const writer = { name: "writer", model: "m" };

function factory(script = echo, toolLibrary = { add }) {
  return new EntityFactory({
    models: { resolve: () => scriptedModel(script) },
    toolLibrary,
    registry: false,
  });
}

const workflow = (steps, more = {}) =>
  factory().createAll({ agents: [writer], workflows: [{ name: "flow", steps, ...more }] })[1];

test("a workflow in JSON runs every kind of step", async () => {
  const count = (name, value) => ({
    name,
    steps: [{ name: "add", tool: "add", args: { a: "{{state.total}}", b: value }, saveAs: "total" }],
  });
  const flow = workflow(
    [
      { name: "draft", agent: "writer", input: "Write about {{input}}", saveAs: "draft" },
      { name: "both", parallel: [count("one", 1), count("two", 2)], sum: ["total"] },
      {
        name: "grow",
        loop: [count("step", "{{iteration}}")],
        until: { path: "state.total", greaterThan: 15 },
        maxIterations: 9,
      },
      { name: "ask", waitFor: "Publish {{state.draft}}?", schema: { type: "boolean" }, saveAs: "publish" },
      {
        name: "decide",
        condition: {
          all: [
            { path: "state.publish", equals: true },
            { not: { path: "state.draft", contains: "COFFEE" } },
          ],
        },
        steps: [{ name: "yes", set: { result: { published: "{{state.draft}}" } } }],
        else: [{ name: "no", set: { result: null } }],
      },
    ],
    { initialState: { total: 10 }, answer: "{{state.total}} {{state.result}}" },
  );
  const onInput = vi.fn().mockReturnValueOnce({ value: "yes" }).mockReturnValue({ value: true });
  expect((await flow.run("tea", { onInput })).text).toBe('16 {"published":"<Write about tea>"}');
  expect(onInput.mock.calls[1][0]).toMatchObject({
    prompt: "Publish <Write about tea>?",
    problem: expect.stringContaining("boolean"),
  });
});

test.each([
  ["JSON", (waitFor) => workflow([{ name: "ask", waitFor }])],
  ["code", (waitFor) => new Workflow({ name: "flow", steps: [{ name: "ask", waitFor }], registry: false })],
])("an answer does not carry over to a question in %s that was reworded meanwhile", async (_form, asking) => {
  const lastEvent = async (question, answers) => {
    const events = [];
    for await (const event of asking(question).stream("go", { runId: "r", journal: { events: [], answers } }))
      events.push(event);
    return events.at(-1);
  };
  const answers = { [(await lastEvent("Publish?", {})).requests[0].id]: { value: "yes" } };
  expect((await lastEvent("Publish?", answers)).type).toBe("run.completed");
  expect(await lastEvent("Delete everything?", answers)).toMatchObject({
    type: "run.suspended",
    requests: [{ prompt: "Delete everything?" }],
  });
  const storedWithoutWording = { d7a3de607c045a8ee982285c: { value: "yes" } };
  expect((await lastEvent("Publish?", storedWithoutWording)).type).toBe("run.completed");
});

test("a user's text is never read as a template, and a path reaches no prototype", async () => {
  const flow = workflow([{ name: "say", agent: "writer", input: "{{input}}!" }], {
    initialState: { secret: "s3" },
  });
  expect((await flow.run("{{state.secret}} $&")).text).toBe("<{{state.secret}} $&!>");
  await expect(workflow([{ name: "s", set: { x: "{{state.constructor}}" } }]).run("go")).rejects.toThrow(
    "{{state.constructor}} has no value",
  );
});

test("entities may name each other in any order", async () => {
  const [boss, , crew, flow] = factory().createAll({
    agents: [{ name: "boss", model: "m", tools: ["team:crew"] }, writer],
    teams: [{ name: "crew", mode: "handoff", members: ["workflow:flow"] }],
    workflows: [{ name: "flow", steps: [{ name: "s", agent: "writer" }] }],
  });
  expect([boss.tools[0].name, crew.members]).toEqual(["ask_crew", [flow]]);
  expect((await crew.run("go")).text).toBe("<go>");
});

test.each([
  [{ amount: 5 }, false],
  [{ amount: 500 }, true],
  [{ amount: "500" }, true],
  [{ amount: "lots" }, true],
  [{}, true],
])("with a condition on the amount, a call with %o needs approval: %s", async (args, needed) => {
  const pay = tool("pay", () => "ok", { parameters: z.object({ amount: z.unknown().optional() }) });
  const tools = ["bank", { name: "bank", needsApproval: { path: "args.amount", greaterThan: 100 } }];
  const agent = factory([{ toolCalls: [{ name: "pay", args }] }, "ok"], {
    bank: { listTools: () => [pay] },
  }).createAgent({ ...writer, tools });
  const onInput = vi.fn(() => ({ approved: true }));
  await agent.run("go", { onInput });
  expect(onInput).toHaveBeenCalledTimes(Number(needed));
});

test.each([
  [
    {
      teams: [
        { name: "a", mode: "handoff", members: ["team:b"] },
        { name: "b", mode: "handoff", members: ["team:a"] },
      ],
    },
    'in a circle: team "a" → team "b" → team "a"',
  ],
  [
    { agents: [writer], teams: [{ name: "a", mode: "handoff", members: ["wirter"] }] },
    'Team "a": there is no agent named "wirter". Available: writer.',
  ],
  [
    { agents: [writer], teams: [{ name: "a", mode: "route", members: ["writer"] }] },
    'Team "a" needs a `model`',
  ],
  [{ workflows: [{ name: "w", steps: [{ name: "s" }] }] }, 'Workflow "w": steps[0]: A step needs one of'],
  [
    { workflows: [{ name: "w", steps: [{ name: "s", set: {}, saveAs: "x" }] }] },
    'A step with "set" does not take "saveAs"',
  ],
  [
    { workflows: [{ name: "w", steps: [{ name: "s", set: { x: "{{draft}}" } }] }] },
    'Workflow "w": the path "draft" must start with state or',
  ],
  [
    { agents: [{ ...writer, tools: [{ name: "add", needsApproval: { path: "a", equals: 1 } }] }] },
    'the path "a" must start with args',
  ],
  [{ agents: [{ ...writer, tools: [{ name: "add", needsApproval: ["add"] }] }] }, '"add" is one tool'],
])("bad blueprints %# are refused by name", (blueprints, message) => {
  expect(() => factory().createAll(blueprints)).toThrow(message);
});

test.each([
  [
    [
      { name: "bank", needsApproval: ["close"] },
      { name: "bank", needsApproval: { path: "args.force", equals: true } },
    ],
    { force: true },
  ],
  [[{ name: "bank", needsApproval: true }, "pay"], {}],
  [
    [
      { name: "bank", needsApproval: true },
      { name: "pay", needsApproval: { path: "args.force", equals: true } },
    ],
    { force: false },
  ],
  [[{ name: "pay", needsApproval: { path: "args.force", equals: true } }], { force: "true" }],
])("with the tools %j, a call with %j is not let through unasked", async (tools, args) => {
  const execute = vi.fn();
  const pay = tool("pay", execute, { parameters: z.object({ force: z.unknown().optional() }) });
  const library = { pay, bank: { listTools: () => [pay, tool("close", execute)] } };
  const agent = factory([{ toolCalls: [{ name: "pay", args }] }], library).createAgent({ ...writer, tools });
  await expect(agent.run("go")).rejects.toMatchObject({ code: "input_required" });
  expect(execute).not.toHaveBeenCalled();
});
