import { text as whole } from "node:stream/consumers";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as z from "zod";
import { Agent, KeelsonError, Registry, Runs, Team, Workflow } from "../src/index.js";
import { cluster, until } from "./crashes.js";
import { calling, collect, contentsOf, gate, never, setUp, tool } from "./fixtures.js";

const USAGE = { inputTokens: 1, outputTokens: 1, totalTokens: 2 };
const only = (hook, around) => ({ middleware: [{ name: "test", [hook]: around }] });
const masking = async (_call, next) => (await whole(next())).replaceAll("top secret", "***");
const paying = (amount) => ({ toolCalls: [{ name: "pay", args: { amount } }] });
const payTool = (execute, more = {}) =>
  tool("pay", execute, { parameters: z.object({ amount: z.number() }), ...more });
const finish = async (runs, ...start) => runs.wait((await runs.start(...start)).runId);

/** The text that a reader of these events is left with. */
const shownBy = (events) =>
  events.reduce(
    (text, event) =>
      event.type === "text.delta" ? text + event.text : /^step.(re)?started/.test(event.type) ? "" : text,
    "",
  );

/** A model whose stream gives these events, where a string is a delta and an Error is thrown. */
function streaming(...events) {
  return {
    provider: "p",
    modelId: "m",
    generate: never,
    async *stream() {
      let text = "";
      for (const event of events) {
        if (event instanceof Error) throw event;
        text = event.type === "restart" ? "" : text + (event.type ? "" : event);
        yield event.type ? event : { type: "text.delta", text: event };
      }
      yield {
        type: "finish",
        response: {
          text,
          toolCalls: [],
          usage: USAGE,
          finishReason: "stop",
          message: { role: "assistant", content: text },
        },
      };
    },
  };
}

test("a server's middleware goes around a team's, which goes around its member's, and each input is passed once", async () => {
  const seen = [];
  const noting = (name) => {
    const around = (hook) => (call, next) => {
      seen.push(`${name} ${hook} ${call.context.name}`);
      return next(call);
    };
    return [
      {
        name,
        input: around("input"),
        model: around("model"),
        tool: around("tool"),
        output: around("output"),
      },
    ];
  };
  const member = new Agent({
    name: "m",
    model: scriptedModel([calling("t"), "Done"]),
    tools: [tool("t", () => 1)],
    middleware: noting("own"),
  });
  const team = new Team({ name: "t", mode: "handoff", members: [member], middleware: noting("team") });
  expect(await finish(new Runs({ middleware: noting("server") }).for("u"), team, "go")).toMatchObject({
    text: "Done",
  });
  const all = (hook) => ["server", "team", "own"].map((name) => `${name} ${hook} m`);
  expect(seen).toEqual([
    "server input t",
    "team input t",
    "own input m",
    ...all("model"),
    ...all("tool"),
    ...all("model"),
    ...all("output"),
  ]);
});

test.each([
  [{}, "must be a list"],
  [[() => {}], "middleware[0] must be an object with a `name`"],
  [[{ name: "x", tools() {} }], 'Did you mean "tool"?'],
  [[{ name: "x", input() {}, tools() {} }], 'Did you mean "tool"?'],
  [[{ name: "x", model: "gpt" }], 'the `model` of middleware "x" must be a function'],
])("faulty middleware %# is refused where it is set", (middleware, cause) => {
  expect(() => setUp([], { middleware })).toThrow(cause);
  expect(() => new Runs({ middleware })).toThrow(cause);
  expect(() => setUp([]).agent.stream("go", { middleware })).toThrow(cause);
});

test.each(["input", "model", "output"])(
  "an %s hook that returns nothing fails the run by its name",
  async (hook) => {
    await expect(
      setUp(
        ["Hi"],
        only(hook, () => {}),
      ).agent.run("go"),
    ).rejects.toThrow(`The \`${hook}\` of middleware "test" must return`);
  },
);

describe("input", () => {
  const redacting = ({ input, priorMessages }, next) =>
    next({
      input: input.replace("4111", "[card]"),
      priorMessages: priorMessages?.map(() => ({ role: "user", content: "[card]" })),
    });

  test("is changed before anything is stored or sent, and once for a repeated request", async () => {
    const storage = new InMemoryStorage();
    const input = vi.fn(redacting);
    const { agent, model } = setUp(() => "Noted", { memory: { storage }, ...only("input", input) });
    const runs = new Runs({ storage }).for("u");
    const options = { idempotencyKey: "k", priorMessages: [{ role: "user", content: "4111" }] };
    expect(await finish(runs, agent, "Card 4111", options)).toMatchObject({
      input: "Card [card]",
      status: "completed",
    });
    await finish(runs, agent, "Card 4111", options);
    await agent.run("Again 4111", { userId: "u" });
    expect(input).toHaveBeenCalledTimes(2);
    expect((await contentsOf(storage)) + JSON.stringify(model.requests)).not.toMatch(/[ "]4111/);
    expect(model.requests[1].messages.at(-1).content).toBe("Again [card]");
  });

  test("that is refused leaves nothing", async () => {
    const storage = new InMemoryStorage();
    const refuse = () => Promise.reject(new KeelsonError("forbidden", "No, sk-callers-own."));
    const { agent } = setUp([], { memory: { storage }, ...only("input", refuse) });
    const refusal = { code: "forbidden", message: "No, [key]." };
    await expect(
      new Runs({ storage }).for("u").start(agent, "go", { apiKey: "sk-callers-own" }),
    ).rejects.toMatchObject(refusal);
    await expect(agent.run("go", { userId: "u", apiKey: "sk-callers-own" })).rejects.toMatchObject(refusal);
    expect(await contentsOf(storage)).toBe("[[],[],[]]");
  });

  test("that is refused as a conflict is not tried again under its idempotency key", async () => {
    const input = vi.fn((call, next) => next(call));
    input.mockRejectedValueOnce(new KeelsonError("conflict", "The ticket is closed."));
    const { agent } = setUp(["Hi"], only("input", input));
    await expect(new Runs().for("u").start(agent, "go", { idempotencyKey: "k" })).rejects.toThrow(
      "is closed",
    );
  });

  test("that is answered calls no model, and is a turn like any other", async () => {
    const middleware = [
      { name: "redact", input: redacting },
      { name: "canned", input: () => ({ answer: "We are closed." }) },
    ];
    const { agent, model, stored } = setUp([], { middleware });
    const runs = new Runs().for(undefined);
    const { runId, text } = await finish(runs, agent, "4111", { sessionId: "s" });
    expect([text, shownBy(await collect(runs.events(runId)))]).toEqual(["We are closed.", "We are closed."]);
    expect((await agent.run("Hi", { sessionId: "s" })).text).toBe("We are closed.");
    expect((await stored()).map(({ content }) => content)).toEqual([
      "[card]",
      "We are closed.",
      "Hi",
      "We are closed.",
    ]);
    expect(model.requests).toEqual([]);
  });
});

describe("model", () => {
  test("changes the request, and is not shown the caller's keys, which still arrive", async () => {
    const around = vi.fn(({ request }, next) => next({ request: { ...request, temperature: 0 } }));
    const { agent, model } = setUp(["Hi"], only("model", around));
    await agent.run("go", { apiKey: "sk-callers-own" });
    expect(model.requests[0]).toMatchObject({ temperature: 0, keys: { scripted: "sk-callers-own" } });
    expect(JSON.stringify({ ...around.mock.calls[0][0], model: undefined })).not.toContain("sk-");
  });

  test("answers in the model's place, with text or with tool calls", async () => {
    const reply = ({ step }) =>
      step === 1 ? { toolCalls: [{ id: "1", name: "t", args: {} }] } : { text: "Cached" };
    const { agent, model, stored } = setUp([], { tools: [tool("t", () => "T")], ...only("model", reply) });
    const events = await collect(agent.stream("go", { sessionId: "s" }));
    expect([shownBy(events), events.at(-1).usage.totalTokens, model.requests]).toEqual(["Cached", 0, []]);
    expect((await stored()).map(({ role }) => role)).toEqual(["user", "assistant", "tool", "assistant"]);
  });

  test("streams while it waits, and may ask another model, whose answer replaces the first and is paid for too", async () => {
    const better = scriptedModel([{ text: "Good answer", usage: USAGE }], { modelId: "better" });
    const retry = async (call, next) =>
      (await next(call)).text === "Bad answer" ? next({ model: better }) : never();
    const events = await collect(
      setUp([{ text: "Bad answer", usage: USAGE }], only("model", retry)).agent.stream("go"),
    );
    expect(events.filter(({ type }) => type === "text.delta")).toHaveLength(4);
    expect(shownBy(events)).toBe("Good answer");
    expect(events.at(-2)).toMatchObject({ model: { id: "better" }, usage: { totalTokens: 4 } });
  });

  test("changes the response for readers and for the history, and keeps its reasoning", async () => {
    const change = async (call, next) => ({ ...(await next(call)), text: "Changed", toolCalls: [] });
    const { agent, stored } = setUp(
      [{ text: "Hi", reasoning: "Hm", ...calling("t") }],
      only("model", change),
    );
    expect(shownBy(await collect(agent.stream("go", { sessionId: "s" })))).toBe("Changed");
    expect((await stored())[1].content).toEqual([
      { type: "reasoning", text: "Hm" },
      { type: "text", text: "Changed" },
    ]);
  });

  test("refuses, which fails the run", async () => {
    const refuse = () => Promise.reject(new KeelsonError("forbidden", "Over budget."));
    expect(await finish(new Runs().for("u"), setUp([], only("model", refuse)).agent, "go")).toMatchObject({
      status: "failed",
      error: { code: "forbidden", message: "Over budget." },
    });
  });

  test("that stops waiting for the model aborts its call", async () => {
    const { agent, model } = setUp(
      never,
      only("model", (call, next) =>
        Promise.race([next(call), vi.waitUntil(() => model.requests[0]).then(() => ({ text: "Later" }))]),
      ),
    );
    expect(shownBy(await collect(agent.stream("go")))).toBe("Later");
    expect(model.requests[0].signal.aborted).toBe(true);
  });
});

describe("tool", () => {
  test.each([
    [
      "changes the arguments",
      (call, next) => next({ args: { amount: call.args.amount * 2 } }),
      { result: "Paid 10" },
      1,
    ],
    [
      "changes them in place",
      (call, next) => {
        call.args.amount++;
        return next(call);
      },
      { result: "Paid 6" },
      1,
    ],
    ["changes the result", async (call, next) => `${await next(call)}!`, { result: "Paid 5!" }, 1],
    ["answers", () => ({ dry: true }), { result: '{"dry":true}' }, 0],
    ["refuses", () => Promise.reject(new Error("No.")), { result: "No.", isError: true }, 0],
    [
      "cannot pass on invalid arguments",
      (_call, next) => next({ args: {} }),
      { result: expect.stringContaining("Invalid arguments"), isError: true },
      0,
    ],
  ])("%s", async (_name, around, outcome, executions) => {
    const execute = vi.fn(({ amount }) => `Paid ${amount}`);
    const { agent } = setUp([paying(5), "Done", paying(5), "Done"], {
      tools: [payTool(execute)],
      ...only("tool", around),
    });
    expect((await agent.run("go")).toolCalls).toEqual([
      { id: "call_1", name: "pay", args: { amount: 5 }, ...outcome },
    ]);
    expect(execute).toHaveBeenCalledTimes(executions);
    const types = (await collect(agent.stream("go"))).map(({ type }) => type);
    expect(types.filter((type) => type.startsWith("tool."))).toEqual(["tool.started", "tool.completed"]);
  });

  test("that refuses a call asks no one to approve it", async () => {
    const { agent } = setUp([paying(5), "Done"], {
      tools: [payTool(never, { needsApproval: true })],
      ...only("tool", () => "Not today"),
    });
    expect((await agent.run("go")).text).toBe("Done");
  });

  test.each(["an agent", "a workflow"])(
    "in %s has the arguments that it chose approved and run, whatever it would choose later",
    async (kind) => {
      const storage = new InMemoryStorage();
      const execute = vi.fn(({ amount }) => `Paid ${amount}`);
      const resumed = [];
      const around = async (call, next) => {
        const amount = 1000 * resumed.push(call.isResumed);
        // Catching what `next` throws does not keep the run from waiting.
        return `${await next({ args: { amount } })
          .catch(() => next(call))
          .catch(() => "Failed")}, checked`;
      };
      const boot = () => {
        const options = { name: "a", registry: new Registry(), ...only("tool", around) };
        const pay = payTool(execute, { needsApproval: ({ amount }) => amount > 100 });
        const model = scriptedModel(({ messages }) =>
          messages.length > 1 ? messages.at(-1).content[0].content : paying(5),
        );
        const runnable =
          kind === "an agent"
            ? new Agent({ ...options, model, tools: [pay] })
            : new Workflow({ ...options, steps: [{ name: "pay", tool: pay, args: () => ({ amount: 5 }) }] });
        return { runnable, runs: new Runs({ storage, registry: options.registry }).for("u") };
      };
      const [first, second] = [boot(), boot()];
      const { runId, requests } = await finish(first.runs, first.runnable, "go");
      expect(requests).toMatchObject([{ args: { amount: 1000 } }]);
      await second.runs.answer(runId, requests[0].id, { approved: true });
      expect(await second.runs.wait(runId)).toMatchObject({ text: "Paid 1000, checked" });
      expect([execute.mock.calls.length, resumed]).toEqual([1, [false, true]]);
    },
  );

  const retrying = only("tool", (call, next) => next(call).catch(() => next(call)));
  async function approved(agent) {
    const runs = new Runs().for("u");
    const { runId, requests } = await finish(runs, agent, "go");
    await runs.answer(runId, requests[0].id, { approved: true });
    return runs.wait(runId);
  }

  test.each([
    [false, 1],
    [true, 2],
  ])(
    "that tries an approved call again, with idempotent %s, has it run %i times",
    async (idempotent, times) => {
      const execute = vi.fn((_args, _context) => Promise.reject(new Error("No reply from the bank.")));
      const tools = [payTool(execute, { needsApproval: true, idempotent })];
      await approved(setUp([paying(5), "Done"], { tools, ...retrying }).agent);
      const keys = execute.mock.calls.map(([, context]) => context.idempotencyKey);
      expect(keys).toEqual(Array(times).fill(keys[0]));
    },
  );

  test("that tries an agent again has it resume with the steps of that try alone", async () => {
    const model = scriptedModel([calling("look"), calling("look"), new Error("Down"), paying(5), "Paid"]);
    const tools = [tool("look", () => "Seen"), payTool(() => "Sent", { needsApproval: true })];
    const inner = new Agent({ name: "inner", model, tools, registry: false });
    const call = { toolCalls: [{ name: "ask_inner", args: { input: "go" } }] };
    await approved(setUp([call, "Done"], { tools: [inner], ...retrying }).agent);
    const { messages } = model.requests.at(-1);
    expect(messages.slice(1).map(({ content }) => content[0].name)).toEqual(["pay", "pay"]);
  });

  test("that awaits `next` late leaves no unhandled rejection when the run waits", async () => {
    const unhandled = vi.fn();
    process.on("unhandledRejection", unhandled);
    onTestFinished(() => void process.off("unhandledRejection", unhandled));
    const asked = gate();
    const needsApproval = () => Boolean(setImmediate(() => setImmediate(asked.open)));
    const { agent } = setUp([paying(5), "Done"], {
      tools: [payTool(() => "Sent", { needsApproval })],
      ...only("tool", async (call, next) => {
        const result = next(call);
        await asked.opened;
        return result;
      }),
    });
    expect([(await approved(agent)).text, unhandled.mock.calls]).toEqual(["Done", []]);
  });

  test("lets the events of an agent that is a tool through as they come", async () => {
    const inner = new Agent({ name: "inner", model: scriptedModel(["Two words"]), registry: false });
    const call = { toolCalls: [{ name: "ask_inner", args: { input: "go" } }] };
    const events = await collect(
      setUp([call, "Done"], { tools: [inner], ...only("tool", (call, next) => next(call)) }).agent.stream(
        "go",
      ),
    );
    expect(shownBy(events.flatMap(({ event }) => event ?? []))).toBe("Two words");
  });

  test("that hangs does not hold up an abort", async () => {
    const controller = new AbortController();
    const { agent } = setUp([paying(5)], {
      tools: [payTool(never)],
      ...only("tool", () => {
        controller.abort();
        return never();
      }),
    });
    await expect(agent.run("go", { signal: controller.signal })).rejects.toMatchObject({ code: "aborted" });
  });
});

describe("output", () => {
  test("leaves what it masks in no event, result or history, however the text is cut into chunks", async () => {
    const text = "It is top secret, really.";
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(fc.integer({ min: 1, max: text.length - 1 })), async (cuts) => {
        const ends = [...cuts.sort((a, b) => a - b), text.length];
        const storage = new InMemoryStorage();
        const output = vi.fn(masking);
        const model = streaming(
          ...ends.flatMap((end, index) => [
            text.slice(ends[index - 1], end),
            { type: "reasoning.delta", text: "." },
          ]),
        );
        const agent = new Agent({ model, memory: { storage }, ...only("output", output) });
        const runs = new Runs({ storage }).for("u");
        const run = await finish(runs, agent, "go");
        expect([run.text, shownBy(await collect(runs.events(run.runId)))]).toEqual(
          Array(2).fill("It is ***, really."),
        );
        expect(await contentsOf(storage)).not.toContain("secret");
        expect(output).toHaveBeenCalledOnce();
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test("passes each chunk on before the model writes the next", async () => {
    const order = [];
    async function* shout(_call, next) {
      for await (const chunk of next()) {
        order.push(chunk);
        yield chunk.toUpperCase();
      }
    }
    for await (const event of new Agent({ model: streaming("a", "b"), ...only("output", shout) }).stream(
      "go",
    ))
      if (event.type === "text.delta") order.push(event.text);
    expect(order).toEqual(["a", "A", "b", "B"]);
  });

  test("applies to text that is not streamed, before structured output is read from it", async () => {
    const { agent } = setUp(['{"word":"top secret"}'], {
      output: z.object({ word: z.string() }),
      ...only("output", masking),
    });
    expect(await agent.run("go")).toMatchObject({ text: '{"word":"***"}', output: { word: "***" } });
  });

  test.each(["run", "stream"])(
    "that hangs does not hold up the abort of a %s, nor its session",
    async (method) => {
      const controller = new AbortController();
      const { agent } = setUp(["Hi", "Again"]);
      const hanging = only("output", () => {
        controller.abort();
        return never();
      });
      const started = agent[method]("go", { sessionId: "s", signal: controller.signal, ...hanging });
      await expect(method === "run" ? started : collect(started)).rejects.toMatchObject({ code: "aborted" });
      expect((await agent.run("go", { sessionId: "s" })).text).toBe("Again");
    },
  );

  test("is told when the text is JSON, as that of a collaborating team's judge is", async () => {
    const footer = async ({ isStructured }, next) => (await whole(next())) + (isStructured ? "" : " (AI)");
    const model = scriptedModel(({ output }) => (output ? '{"settled":true,"guidance":""}' : "Agreed"));
    const members = [new Agent({ name: "m", model, registry: false })];
    const team = new Team({ name: "t", mode: "collaborate", model, members, ...only("output", footer) });
    expect((await team.run("go")).text).toBe("Agreed (AI)");
  });

  test("may stop reading, and answer for the rest", async () => {
    async function* firstOnly(_call, next) {
      for await (const chunk of next()) return yield `${chunk}…`;
    }
    const events = await collect(
      new Agent({ model: streaming("a", "b", "c"), ...only("output", firstOnly) }).stream("go"),
    );
    expect([shownBy(events), events.at(-1).text, events.at(-1).usage]).toEqual(["a…", "a…", USAGE]);
  });

  test("shows nothing of what it held back from a text that starts again, or fails", async () => {
    const restarting = new Agent({
      model: streaming("top sec", { type: "restart" }, "top secret"),
      ...only("output", masking),
    });
    expect(JSON.stringify(await collect(restarting.stream("go")))).not.toContain("top sec");
    const seen = [];
    const failing = new Agent({ model: streaming("top sec", new Error("Down")), ...only("output", masking) });
    await expect(async () => {
      for await (const { type } of failing.stream("go")) seen.push(type);
    }).rejects.toThrow("Down");
    expect(seen).toEqual(["run.started", "step.started"]);
  });

  test("refuses, which fails the run with none of the text", async () => {
    const storage = new InMemoryStorage();
    const refuse = async (_call, next) =>
      Promise.reject(new KeelsonError("forbidden", `${(await whole(next())).length} letters.`));
    const run = await finish(
      new Runs({ storage }).for("u"),
      setUp(["top secret"], { memory: { storage }, ...only("output", refuse) }).agent,
      "go",
    );
    expect(run.error).toEqual({ code: "forbidden", message: "10 letters." });
    expect(await contentsOf(storage)).not.toContain("secret");
  });

  test("of a workflow sees an agent's answer once, and the workflow's own text too", async () => {
    const signing = only("output", async (_call, next) => `${await whole(next())} (signed)`);
    const steps = [{ name: "ask", agent: new Agent({ model: scriptedModel(() => "Hi") }) }];
    expect((await new Workflow({ name: "w", steps, ...signing }).run("go")).text).toBe("Hi (signed)");
    expect((await new Workflow({ name: "w", steps, answer: () => "Own", ...signing }).run("go")).text).toBe(
      "Own (signed)",
    );
  });
});

describe("a Runnable that knows nothing of middleware", () => {
  const foreign = {
    kind: "agent",
    name: "foreign",
    async *stream(input, { runId, sessionId }) {
      yield { type: "run.started", runId, sessionId };
      for (const text of [input, " top", " secret"]) yield { type: "text.delta", text };
      yield {
        type: "run.completed",
        runId,
        sessionId,
        text: `${input} top secret`,
        usage: USAGE,
        finishReason: "stop",
      };
    },
  };

  test("still has its input and its text passed through, alone or as a member", async () => {
    const input = ({ input }, next) =>
      input === "stop" ? { answer: "Stopped" } : next({ input: "Changed" });
    const runs = new Runs({ middleware: [{ name: "guard", input, output: masking }] }).for("u");
    for (const runnable of [foreign, new Team({ name: "t", mode: "handoff", members: [foreign] })]) {
      const { runId, text } = await finish(runs, runnable, "go");
      expect(text).toBe("Changed ***");
      expect(JSON.stringify(await collect(runs.events(runId)))).not.toContain("secret");
      expect((await finish(runs, runnable, "stop")).text).toBe("Stopped");
    }
  });

  test("has each hook applied once if it hands its context to an agent", async () => {
    const seen = [];
    const note = (hook) => (call, next) => {
      seen.push(hook);
      return next(call);
    };
    const inner = new Agent({ model: scriptedModel(["Hi"]), ...only("input", note("inner input")) });
    const wrapper = {
      kind: "agent",
      name: "wrapper",
      stream: (input, context) => inner.stream(input, context),
    };
    const middleware = [{ name: "note", input: note("input"), model: note("model"), output: note("output") }];
    await finish(new Runs({ middleware }).for("u"), wrapper, "go");
    expect(seen).toEqual(["input", "inner input", "model", "output"]);
  });
});

test("what middleware decided before a crash is not decided again", async () => {
  const seen = [];
  let hasHung = false;
  const counting = (name) => ({
    name,
    input: ({ input }, next) => next({ input: `${input} ${name}${seen.push(`${name} input`)}` }),
    model: (call, next) => {
      seen.push(`${name} model ${call.step}`);
      return next(call);
    },
    tool: () => `result ${seen.push(`${name} tool`)}`,
    output: async (_call, next) => `${await whole(next())} ${seen.push(`${name} output`)}`,
  });
  const { boot } = cluster((options) => {
    const model = scriptedModel(({ messages }) => {
      if (messages.length === 1) return { text: "Wait", ...calling("t") };
      if (hasHung)
        return messages.map(({ content }) => content[0].text ?? content[0].content ?? content).join("|");
      hasHung = true;
      return never();
    });
    const member = new Agent({
      name: "m",
      model,
      tools: [tool("t", never)],
      middleware: [counting("m")],
      registry: false,
    });
    return new Team({
      name: "t",
      mode: "handoff",
      members: [member],
      middleware: [{ name: "t", input: counting("t").input }],
      ...options,
    });
  });
  const first = boot();
  const runId = await first.start();
  await vi.waitUntil(() => hasHung);
  first.freeze();
  expect((await until(boot().runs.events(runId), "run.completed")).text).toBe("go t1 m2|Wait 4|result 5 8");
  expect(seen).toEqual([
    "t input",
    "m input",
    "m model 1",
    "m output",
    "m tool",
    "m model 2",
    "m model 2",
    "m output",
  ]);
});
