import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, onTestFinished, test } from "vitest";
import { Agent, Registry, Runs, Team } from "../src/index.js";
import { calling, tool } from "./fixtures.js";

/** It answers with what its tool returned, which says whose tool that was. */
function support(registry, who, description = "Refunds") {
  const model = scriptedModel(({ messages }) =>
    messages.at(-1).role === "tool" ? messages.at(-1).content[0].content : calling("refund"),
  );
  const tools = [tool("refund", () => who, { needsApproval: true, description })];
  return new Agent({ name: "support", model, tools, registry });
}

function replica(storage = new InMemoryStorage()) {
  const registry = new Registry();
  const runs = new Runs({ storage, registry }).for("u");
  const start = async (agent) => runs.wait((await runs.start(agent, "go")).runId);
  async function approve({ runId, requests }, options = {}) {
    await runs.answer(runId, requests[0].id, { approved: true }, options);
    return (await runs.wait(runId)).text;
  }
  return { storage, registry, start, approve };
}

test("each run goes on with the agent that began it, however many have its name", async () => {
  const { registry, start, approve } = replica();
  const first = support(registry, "first");
  const early = await start(first);
  const second = support(registry, "second");
  const runs = [early, await start(first), await start(second), await start(support(false, "unlisted"))];
  support(registry, "third");
  expect(await Promise.all(runs.map((run) => approve(run)))).toEqual([
    "first",
    "first",
    "second",
    "unlisted",
  ]);
});

test("it does so too in an app that makes a Runs for each request", async () => {
  const { storage, registry, start } = replica();
  const { runId, requests } = await start(support(registry, "first"));
  support(registry, "second");
  const runs = new Runs({ storage, registry }).for("u");
  await runs.answer(runId, requests[0].id, { approved: true });
  expect((await runs.wait(runId)).text).toBe("first");
});

test("after a restart, agents of one name are told apart by their tools", async () => {
  const [before, build] = [
    replica(),
    ({ registry }) => [support(registry, "a", "For A"), support(registry, "b", "For B")],
  ];
  const runs = await Promise.all(build(before).map(before.start));
  const after = replica(before.storage);
  build(after);
  expect([await after.approve(runs[0]), await after.approve(runs[1])]).toEqual(["a", "b"]);
});

test("if only the other one is there, the answer is refused and the run still waits", async () => {
  const before = replica();
  const first = support(before.registry, "a", "For A");
  support(before.registry, "b", "For B");
  const run = await before.start(first);
  const after = replica(before.storage);
  support(after.registry, "b", "For B");
  await expect(after.approve(run)).rejects.toMatchObject({
    code: "conflict",
    message: expect.stringContaining('named "support"'),
  });
  expect(await after.approve(run, { runnable: support(false, "a") })).toBe("a");
});

test("another process does not guess among agents that differ only in what their tools close over", () => {
  const folder = mkdtempSync(join(tmpdir(), "keelson-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const program = `
    import { Agent, Runs } from "@keelson/core";
    import { SqliteStorage } from "@keelson/memory-sqlite";
    import { scriptedModel } from "@keelson/testing";
    import * as z from "zod";
    const [first] = ["a", "b"].map((who) => new Agent({
      name: "support",
      model: scriptedModel([{ toolCalls: [{ name: "refund" }] }]),
      tools: [{ name: "refund", description: "", parameters: z.object({}), needsApproval: true, execute: () => console.log(who) }],
    }));
    const runs = new Runs({ storage: new SqliteStorage(process.argv[1]) }).for("u");
    const [run] = (await runs.list()).runs;
    if (run) await runs.answer(run.runId, run.requests[0].id, { approved: true }).catch(({ code }) => console.log(code));
    else await runs.wait((await runs.start(first, "go")).runId);`;
  const args = ["--input-type=module", "-e", program, join(folder, "runs.db")];
  const run = () =>
    execFileSync(process.execPath, args, { cwd: join(import.meta.dirname, ".."), encoding: "utf8" });
  expect([run(), run()]).toEqual(["", "conflict\n"]);
});

test("a new version takes the waiting runs: after a deployment, a replace, or a remove and an add", async () => {
  const before = replica();
  const runs = await Promise.all([1, 2, 3].map(before.start.bind(null, support(before.registry, "v1"))));
  const deployed = replica(before.storage);
  support(deployed.registry, "v2", "Refunds, reworded");
  expect(await deployed.approve(runs[0])).toBe("v2");
  before.registry.replace(support(false, "v3"));
  expect(await before.approve(runs[1])).toBe("v3");
  before.registry.remove("agent", "support");
  await expect(before.approve(runs[2])).rejects.toMatchObject({ code: "not_found" });
  support(before.registry, "v4");
  expect(await before.approve(runs[2])).toBe("v4");
});

test("an approval request names its call", async () => {
  const { registry, start } = replica();
  expect((await start(support(registry, "a"))).requests).toMatchObject([
    { callId: "call_1", tool: "refund" },
  ]);
});

test("a result has every step and tool call, a member's too", async () => {
  const usage = { inputTokens: 1, outputTokens: 2, totalTokens: 3 };
  const model = scriptedModel([
    { text: "Wait.", toolCalls: [{ name: "a", args: { n: 1 } }, { name: "b" }], usage },
    "Done",
  ]);
  const member = new Agent({ name: "member", model, tools: [tool("a", () => "A")], registry: false });
  const leader = scriptedModel([{ toolCalls: [{ name: "ask_member", args: { input: "go" } }] }, "All done"]);
  const result = await new Team({
    name: "team",
    mode: "coordinate",
    model: leader,
    members: [member],
    registry: false,
  }).run("go");
  expect(result.steps.map(({ name, text }) => [name, text])).toEqual([
    ["team", ""],
    ["member", "Wait."],
    ["member", "Done"],
    ["team", "All done"],
  ]);
  expect(result.steps[1]).toMatchObject({ usage, finishReason: "tool-calls" });
  expect(result.toolCalls).toEqual([
    { id: "call_1", name: "ask_member", args: { input: "go" }, result: "Done" },
    { id: "call_1", name: "a", args: { n: 1 }, result: "A" },
    { id: "call_2", name: "b", args: {}, result: expect.stringContaining("no tool named"), isError: true },
  ]);
});
