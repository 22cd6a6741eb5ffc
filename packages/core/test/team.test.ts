import { textOf } from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, test, vi } from "vitest";
import { Agent, KeelsonError, Runs, Team, Workflow } from "../src/index.js";
import { calling, collect, gate, never, tool } from "./fixtures.js";

const member = (name, script, options = {}) =>
  new Agent({ name, description: `Knows ${name}`, model: scriptedModel(script, options), ...options });
const call = (name, args = {}) => ({ toolCalls: [{ name, args }] });
const lastInput = ({ requests }, index = -1) => textOf(requests.at(index).messages.at(-1).content);
const spoken = (events) => events.flatMap(({ type, text }) => (type === "text.delta" ? text : [])).join("");

function team(mode, script, members, more = {}) {
  const model = scriptedModel(script);
  return {
    model,
    team: new Team({
      name: "crew",
      mode,
      model,
      members,
      memory: { storage: new InMemoryStorage() },
      ...more,
    }),
  };
}

test("route: the chosen member answers the unchanged input, as the team, and sees the team's history", async () => {
  const members = [member("billing", ["Refunded you", "On Monday"]), member("shipping", [])];
  const { team: crew, model } = team(
    "route",
    [call("transfer_to_billing"), call("transfer_to_billing"), "Hello!"],
    members,
    { instructions: "Be kind." },
  );
  const events = await collect(crew.stream("Refund me", { sessionId: "s" }));
  expect([spoken(events), events.at(-1).text]).toEqual(["Refunded you", "Refunded you"]);
  expect(model.requests[0].messages[0].content).toContain("Be kind.");
  expect(model.requests[0].tools[1].description).toContain("Knows shipping");

  await crew.run("When?", { sessionId: "s" });
  expect(members[0].model.requests[1].messages.map(({ content }) => content)).toEqual([
    "Refund me",
    "Refunded you",
    "When?",
  ]);
  expect((await crew.run("Hi")).text).toBe("Hello!");
});

test("coordinate: the leader gives out tasks side by side, hears of a failure, and answers", async () => {
  const second = gate();
  const members = [
    member("a", [() => second.opened]),
    member("b c", [() => second.open("From a") ?? new Error("postgres://app:hunter2@db")]),
  ];
  const delegate = ({ tools }) => ({
    toolCalls: tools.map(({ name }) => ({ name, args: { input: `Task for ${name}` } })),
  });
  const { team: crew, model } = team("coordinate", [delegate, "Summary"], members);
  expect((await crew.run("go")).text).toBe("Summary");
  expect(lastInput(members[0].model)).toBe("Task for ask_a");
  expect(model.requests[1].messages.at(-1).content).toMatchObject([
    { content: "From a" },
    { content: '"b c" failed with an unexpected error.', isError: true },
  ]);
});

test("broadcast: members' events stream while they work, and the leader gets every answer", async () => {
  const slow = gate();
  const members = [
    member("slow", [() => slow.opened]),
    member("quick", ["Quick answer"]),
    member("broken", [new KeelsonError("timeout", "Too slow")]),
  ];
  const { team: crew, model } = team("broadcast", ["Combined"], members);
  const events = [];
  for await (const event of crew.stream("go")) {
    events.push(event);
    if (event.name === "quick" && event.event.type === "text.delta") slow.open("Slow answer");
  }
  expect(spoken(events)).toBe("Combined");
  expect(JSON.parse(lastInput(model).split("\n").at(-1)).answers).toEqual([
    { member: "slow", answer: "Slow answer" },
    { member: "quick", answer: "Quick answer" },
    { member: "broken", failed: "Too slow" },
  ]);
});

test.each(["broadcast", "collaborate"])("%s fails when every member does", async (mode) => {
  const { team: crew } = team(mode, [], [member("a", [new KeelsonError("provider_quota", "No credit")])]);
  await expect(crew.run("go")).rejects.toMatchObject({ code: "provider_quota" });
});

test("collaborate: members hear each other, round after round, until the leader is content or the rounds run out", async () => {
  const verdict = (settled) => JSON.stringify({ settled, guidance: "Check the dates" });
  for (const [script, rounds] of [
    [[verdict(false), verdict(true), "Final"], 2],
    [[verdict(false), verdict(false), "Final"], 3],
  ]) {
    const members = [member("a", () => "Idea"), member("b", () => "Objection")];
    expect((await team("collaborate", script, members).team.run("go")).text).toBe("Final");
    expect(members[0].model.requests).toHaveLength(rounds);
    expect(lastInput(members[1].model, 0)).toContain("Idea");
    expect(lastInput(members[0].model, 1)).toMatch(/Objection.*Check the dates/);
  }
});

test("handoff: a member passes the conversation on, and the other keeps it for the next turn of that session", async () => {
  const members = [
    member("triage", [call("transfer_to_billing", { note: "Order 7" }), "Hello"]),
    member("billing", ["Refunded", "Monday"]),
  ];
  const crew = new Team({
    name: "crew",
    mode: "handoff",
    members,
    memory: { storage: new InMemoryStorage() },
  });
  expect(await collect(crew.stream("Refund", { sessionId: "s" }))).toContainEqual({
    type: "team.handoff",
    from: "triage",
    to: "billing",
  });
  expect(lastInput(members[1].model)).toContain("Order 7");
  expect((await crew.run("When?", { sessionId: "s" })).text).toBe("Monday");
  expect((await crew.run("Hi", { sessionId: "other" })).text).toBe("Hello");
});

test("handoff: members who pass it back and forth are made to answer", async () => {
  const pass = ({ tools }) => (tools.length > 0 ? call(tools[0].name) : "Fine, I will");
  const members = [member("a", pass), member("b", pass)];
  expect((await new Team({ name: "crew", mode: "handoff", members, maxHandoffs: 3 }).run("go")).text).toBe(
    "Fine, I will",
  );
  expect(members.map(({ model }) => model.requests.length)).toEqual([2, 2]);
});

test("owner and keys reach every kind of member at any depth, and usage adds up", async () => {
  const using = (totalTokens, more) => ({ ...more, usage: { totalTokens } });
  const who = vi.fn(() => "ok");
  const deep = member("deep", [using(1, calling("who")), using(2, { text: "Deep" })], {
    provider: "other",
    tools: [tool("who", who)],
  });
  const failing = member("failing", [using(4, calling("nothing")), new Error("down")]);
  const remote = {
    kind: "agent",
    name: "remote",
    stream: vi.fn(async function* () {
      yield {
        type: "run.completed",
        text: "Remote",
        usage: { inputTokens: 0, outputTokens: 0, totalTokens: 8 },
      };
    }),
  };
  const inner = team(
    "broadcast",
    [using(16, { text: "Inner" })],
    [new Workflow({ name: "flow", steps: [{ name: "s", agent: deep }] }), failing, remote],
    { name: "inner" },
  ).team;
  const { team: crew } = team("route", [using(32, call("transfer_to_inner"))], [inner]);

  const { text, usage } = await crew.run("go", {
    userId: "u",
    sessionId: "s",
    apiKey: "mine",
    keys: { other: "theirs" },
  });
  expect([text, usage.totalTokens]).toEqual(["Inner", 63]);
  expect(who.mock.calls[0][1]).toMatchObject({ userId: "u", sessionId: "s" });
  expect(deep.model.requests[0].keys).toEqual({ scripted: "mine", other: "theirs" });
  expect(remote.stream.mock.calls[0][1]).toMatchObject({ userId: "u", signal: expect.any(AbortSignal) });
  expect(remote.stream.mock.calls[0][1].apiKey).toBeUndefined();
});

test("members with memory on the team's storage do not wait for it, and the session gets one turn", async () => {
  const memory = { storage: new InMemoryStorage() };
  const { team: crew } = team(
    "broadcast",
    ["Combined"],
    ["a", "b"].map((name) => member(name, ["Mine"], { memory })),
    { memory },
  );
  await crew.run("go", { sessionId: "s" });
  expect(
    (await crew.history.entries()).map(({ messages }) => messages.map(({ content }) => content)),
  ).toEqual([["go", "Combined"]]);
});

test("a cancel reaches every member's model and tool, and the final state never changes", async () => {
  const late = gate();
  const hang = vi.fn(() => late.opened);
  const members = [
    member("thinking", [never]),
    member("working", [calling("hang"), "Too late"], { tools: [tool("hang", hang)] }),
  ];
  const { team: crew, model } = team("broadcast", [], members);
  const all = new Runs();
  const runs = all.for("u");
  const { runId } = await runs.start(crew, "go");
  await vi.waitUntil(() => hang.mock.calls.length > 0);

  const canceled = await runs.cancel(runId);
  expect([
    canceled.status,
    members[0].model.requests[0].signal.aborted,
    hang.mock.calls[0][1].signal.aborted,
  ]).toEqual(["canceled", true, true]);
  late.open("Finished anyway");
  await all.close();
  await new Promise(setImmediate);
  expect(await runs.get(runId)).toEqual(canceled);
  expect([members[1].model.requests.length, model.requests.length]).toEqual([1, 0]);
});

test.each([
  ["route", [call("transfer_to_payer")]],
  [
    "coordinate",
    [{ toolCalls: ["ask_first", "ask_payer"].map((name) => ({ name, args: { input: "go" } })) }, "Paid"],
  ],
  ["broadcast", ["Paid"]],
  ["collaborate", ['{"settled":true,"guidance":""}', "Paid"]],
  ["handoff", []],
])("%s: a member's approval suspends the team, and no one works twice", async (mode, script) => {
  const pay = vi.fn(() => "ok");
  const first = member("first", [mode === "handoff" ? call("transfer_to_payer") : "Mine"]);
  const payer = member("payer", [calling("pay"), "Paid"], {
    tools: [tool("pay", pay, { needsApproval: true })],
  });
  const { team: crew, model } = team(mode, script, [first, payer]);
  const runs = new Runs().for("u");
  const { runId, requests } = await runs.wait((await runs.start(crew, "go")).runId);
  expect(requests).toMatchObject([{ requestedBy: "payer", tool: "pay" }]);
  await runs.answer(runId, requests[0].id, { approved: true });

  const { text, usage } = await runs.wait(runId);
  const events = await collect(runs.events(runId));
  const steps = events.filter(({ event }) => event?.type === "step.completed");
  expect([text, pay.mock.calls.length]).toEqual(["Paid", 1]);
  expect(steps).toHaveLength([model, first.model, payer.model].flatMap(({ requests }) => requests).length);
  expect(usage.totalTokens).toBe(steps.reduce((sum, { event }) => sum + event.usage.totalTokens, 0));
  expect(events.filter(({ type }) => type === "team.handoff")).toHaveLength(mode === "handoff" ? 1 : 0);
});

test("the interleaved deltas of members are stored in batches, each under its own name", async () => {
  const members = ["a", "b"].map((name) => member(name, [`${name} `.repeat(2000)]));
  const runs = new Runs().for("u");
  const events = await collect(
    runs.events((await runs.start(team("broadcast", ["ok"], members).team, "go")).runId),
  );
  expect(events.length).toBeLessThan(500);
  expect(spoken(events.filter(({ name }) => name === "b").map(({ event }) => event))).toBe("b ".repeat(2000));
});

test.each([
  [{ mode: "vote" }, "one of route, coordinate, broadcast, collaborate, handoff"],
  [{ members: [] }, "needs `members`"],
  [{ members: [member("a", []), member("a", [])] }, 'two members named "a"'],
  [{ model: undefined }, 'Team "crew" needs a `model`'],
])("bad options %# are refused by name", (options, message) => {
  expect(() => team("route", [], [member("a", [])], options)).toThrow(message);
});
