import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import { moveUser, Registry, Runs, Team, Workflow } from "@keelson/core";
import { BufferMemory, InMemoryStorage, MemoryManager } from "@keelson/memory";
import { startMockProvider } from "@keelson/testing";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { bash, MCP_SERVER, SKILL, said, scratch } from "./programs.js";

export async function collect(stream) {
  const events = [];
  for await (const event of stream) events.push(event);
  return events;
}

export const ofType = (events, type) => events.filter((event) => event.type === type);
export const spoken = (events, type = "text.delta") =>
  ofType(events, type)
    .map(({ text }) => text)
    .join("");
export const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 50 });
const approve = () => ({ approved: true });
export const inMemory = () => ({ storage: new InMemoryStorage() });

export function journalOf(events, answer) {
  const { requests = [] } = events.at(-1);
  return {
    events: events.filter(({ type }) => !type.endsWith(".delta")),
    answers: Object.fromEntries(requests.map((request) => [request.id, answer(request)])),
  };
}

/** What both real programs must do. Most tests share one process of the program, as it is slow to start. */
export function testCodingAgent({ create, shell, question, mcpTool, instructionsFile }) {
  const cleanUps = [];
  const storage = new InMemoryStorage();
  const warnings = [];
  let replies = [];
  // In place of the mock's own queue, whose leftovers would fail the next test too.
  const script = (...next) => (replies = next);
  // biome-ignore lint/suspicious/noImplicitAnyLet: set in beforeAll
  let mock, home, workspace, agent, options;
  const last = () => mock.requests.at(-1);
  const mappings = async () =>
    (await storage.list("backend-sessions/", { limit: 100 })).map(({ key }) => key).join();
  const another = (more = {}) => {
    const made = create(mock, home, workspace, { ...options, ...more });
    onTestFinished(() => made.close());
    return made;
  };

  beforeAll(async () => {
    mock = await startMockProvider({ reply: () => replies.shift() ?? { error: "invalid-request" } });
    const files = {
      "rules.md": "Always use tabs.",
      "review/SKILL.md": SKILL,
      "workspace/note.txt": "From MCP",
    };
    home = scratch(files, (cleanUp) => cleanUps.push(cleanUp));
    workspace = join(home, "workspace");
    vi.stubEnv("DATABASE_PASSWORD", "not-for-the-model");
    options = {
      name: "coder",
      registry: false,
      memory: { storage },
      autoApprove: false,
      autoAnswer: false,
      onWarning: (message) => warnings.push(message),
    };
    agent = create(mock, home, workspace, {
      ...options,
      systemPrompt: "You are a specialist.",
      instructions: join(home, "rules.md"),
      skills: [join(home, "review")],
    });
    await agent.start();
  }, 60_000);

  afterAll(async () => {
    await agent.close();
    await mock.close();
    for (const cleanUp of cleanUps) cleanUp();
    expect(warnings).toEqual([]);
  });

  test("a turn streams its reasoning, text and tool, asks for permission, and reports usage", async () => {
    script(
      {
        ...bash("echo made > a.txt; env"),
        text: "Let me see.",
        reasoning: "A file, then.",
        usage: { inputTokens: 100, outputTokens: 10 },
      },
      { text: "It is made.", usage: { inputTokens: 200, outputTokens: 20 } },
    );
    const onInput = vi.fn(approve);
    const events = await collect(
      agent.stream("My name is Ada. Make a file.", { sessionId: "first", onInput }),
    );

    expect(onInput.mock.calls).toMatchObject([[{ kind: "approval", tool: shell }]]);
    expect(JSON.stringify(onInput.mock.calls)).toContain("echo made");
    expect(readFileSync(join(workspace, "a.txt"), "utf8")).toBe("made\n");
    expect(spoken(events)).toBe("Let me see.It is made.");
    expect(spoken(events, "reasoning.delta")).toBe("A file, then.");
    expect(ofType(events, "step.started")).toHaveLength(2);
    expect(ofType(events, "step.completed")[0]).toMatchObject({
      model: { id: last().model },
      message: { content: expect.arrayContaining([{ type: "reasoning", text: "A file, then." }]) },
      finishReason: "tool-calls",
    });
    expect(ofType(events, "tool.started")).toMatchObject([{ call: { name: "bash" } }]);
    const [{ result }] = ofType(events, "tool.completed");
    expect(result.content).toContain("HOME=");
    expect(result.content).not.toMatch(/not-for-the-model|PASSWORD=\w/);
    expect(events.at(-1)).toMatchObject({
      text: "It is made.",
      finishReason: "stop",
      usage: { inputTokens: 300, outputTokens: 30 },
    });
    const history = await agent.history.read({ sessionId: "first" });
    expect(history.map(({ role }) => role)).toEqual(["user", "assistant", "tool", "assistant"]);
    for (const text of ["You are a specialist.", "Always use tabs.", "Checks a change for sharp edges"])
      expect(last().rawBody).toContain(text);
    expect(readFileSync(join(workspace, instructionsFile), "utf8")).toBe("Always use tabs.\n");
  });

  test("a second turn remembers the first, also after a restart, with the new system prompt", async () => {
    script("Ada.", "Still Ada.");
    await agent.run("Who am I?", { sessionId: "first" });
    expect(said(last(), "user")).toHaveLength(2);
    const restarted = another({
      systemPrompt: "You are new.",
      instructions: join(home, "rules.md"),
      skills: [join(home, "review")],
    });
    await restarted.run("And now?", { sessionId: "first" });
    expect(said(last(), "user")).toHaveLength(3);
    expect(said(last(), "user")[0]).toContain("My name is Ada");
    expect(said(last(), "system").join()).toContain("You are new.");
    expect(last().rawBody).not.toContain("conversation so far");
  });

  test("another owner has another session and workspace, and deleting drops the mapping", async () => {
    script(bash("touch b.txt"), "Done.", "Hello.");
    await agent.run("Go", { sessionId: "first", userId: "../Bob", onInput: approve });
    expect(last().rawBody).not.toContain("Ada");
    const [folder] = readdirSync(join(workspace, "users"));
    expect(existsSync(join(workspace, "users", folder, "b.txt"))).toBe(true);
    expect(existsSync(join(workspace, "users", folder, instructionsFile))).toBe(true);

    expect(await mappings()).toContain("Bob");
    await agent.memory.forget({ userId: "../Bob" });
    expect(await mappings()).not.toContain("Bob");
    expect(await mappings()).toContain("first");
    await agent.history.clear("first", {});
    expect(await mappings()).toBe("");
    await agent.run("Who am I?", { sessionId: "first" });
    expect(last().rawBody).not.toContain("Ada");
  });

  test("a waiting turn goes on once its user is in an organisation, where the next has a folder of its own", async () => {
    const all = new Runs({ storage, registry: new Registry([agent]) });
    onTestFinished(() => all.close());
    const [before, after] = [{ userId: "cy" }, { userId: "cy", orgId: "acme" }];
    script(bash("touch old.txt"), "Done.", bash("touch new.txt"), "Done.", "Hello.");
    const { runId } = await all.for(before).start(agent, "I like teal", { sessionId: "s" });
    const { requests } = await all.for(before).wait(runId);
    await moveUser(storage, after);
    await all.for(after).answer(runId, requests[0].id, { approved: true });
    expect(await all.for(after).wait(runId)).toMatchObject({ status: "completed" });

    await agent.run("Go on", { ...after, sessionId: "s", onInput: approve });
    expect(last().rawBody).toContain("teal");
    const made = readdirSync(workspace, { recursive: true }).filter((file) => /(old|new)\.txt$/.test(file));
    expect(made.sort()).toEqual([
      expect.stringMatching(/^orgs\/acme-\w+\/users\/cy-\w+\/new/),
      expect.stringMatching(/^users\/cy-\w+\/old/),
    ]);
    await agent.run("Who am I?", { ...before, sessionId: "s" });
    expect(last().rawBody).not.toContain("teal");
    await new MemoryManager({ storage }).forget(after);
    expect(await mappings()).toMatch(/^(?!.*acme).*user:cy/);
  });

  test.each(["alone", "as a step"])(
    "a turn in flight %s leaves nothing of a user who is forgotten",
    async (how) => {
      // The prompt is asked for once the turn has begun, and before it has stored anything.
      const systemPrompt = () => new MemoryManager({ storage }).forget({ userId: "zelda" }).then(() => "");
      const coder = another({ name: "prompted", systemPrompt });
      const step = new Workflow({ name: "flow", steps: [{ name: "code", agent: coder }], registry: false });
      const journal = { events: [], answers: {} };
      script(bash("touch never.txt"));
      const events = await collect(
        (how === "alone" ? coder : step).stream("Go", { userId: "zelda", journal }),
      );
      expect(events.at(-1).type).toBe("run.suspended");
      const left = [await storage.list("", { limit: 999 }), await storage.listLogs("", { limit: 999 })];
      expect(JSON.stringify(left)).not.toContain("zelda");
    },
  );

  test("clearing a plain provider's session drops its mapping too", async () => {
    const plain = another({ name: "plain", memory: new BufferMemory(), storage });
    const owner = { userId: "di", orgId: "acme" };
    script("Hello.");
    await plain.run("Hi", { ...owner, sessionId: "s" });
    expect(await mappings()).toContain("acme:user:di");
    await plain.history.clear("s", owner);
    expect(await mappings()).not.toContain("acme:user:di");
  });

  test("under Runs, two calls wait together, one is denied, and nothing is said or done twice", async () => {
    const all = new Runs({ storage, registry: new Registry([agent]) });
    onTestFinished(() => all.close());
    const runs = all.for(undefined);
    const before = mock.requests.length;
    script(
      { ...bash("echo no >> denied.txt", "echo yes >> granted.txt"), text: "Two things." },
      "One is done.",
    );
    const { runId, sessionId } = await runs.start(agent, "Do both");
    let state = await runs.wait(runId);
    expect(existsSync(join(workspace, "granted.txt"))).toBe(false);
    while (state.status === "input-required") {
      for (const { id, args } of state.requests) {
        const answer = JSON.stringify(args).includes("granted")
          ? approve()
          : { approved: false, reason: "Not that one." };
        await runs.answer(runId, id, answer);
      }
      state = await runs.wait(runId);
    }
    expect(state).toMatchObject({ status: "completed", text: "One is done." });
    expect(readFileSync(join(workspace, "granted.txt"), "utf8")).toBe("yes\n");
    expect(existsSync(join(workspace, "denied.txt"))).toBe(false);
    expect(last().rawBody).toContain("Not that one.");
    expect(mock.requests.length - before).toBe(2);
    const events = await collect(runs.events(runId));
    expect(spoken(events)).toBe("Two things.One is done.");
    for (const type of ["step.started", "step.completed", "tool.started", "tool.completed"])
      expect(ofType(events, type), type).toHaveLength(2);
    expect(await agent.history.read({ sessionId })).toHaveLength(4);
    expect(await storage.list("backend-turns/", { limit: 10 })).toEqual([]);
  });

  test("a question goes to a person", async () => {
    script({ toolCalls: [question] }, "Green it is.");
    const onInput = vi.fn(() => ({ value: "Viridian" }));
    await agent.run("Paint it", { onInput });
    expect(onInput.mock.calls).toMatchObject([
      [{ kind: "question", prompt: "Which colour?\n- Red\n- Blue" }],
    ]);
    expect(JSON.stringify(last().messages.at(-1))).toContain("Viridian");
  });

  test("by default it approves and answers, with exceptions, and uses the MCP servers", async () => {
    const files = {
      type: "local",
      command: [process.execPath, MCP_SERVER, workspace],
      tools: ["read_text_file"],
    };
    const automatic = another({
      name: "auto",
      autoApprove: undefined,
      autoAnswer: undefined,
      mcp: { files },
    });
    script(
      bash("touch auto.txt"),
      { toolCalls: [question] },
      { toolCalls: [{ name: mcpTool, args: { path: join(workspace, "note.txt") } }] },
      "Done.",
    );
    const events = await collect(automatic.stream("Go"));
    expect(existsSync(join(workspace, "auto.txt"))).toBe(true);
    const [, answer, read] = ofType(events, "tool.completed").map(({ result }) => result.content);
    expect(answer).toContain("Red");
    expect(read).toContain("From MCP");
    expect(
      last()
        .tools.map(({ name }) => name)
        .filter((name) => name.startsWith("files")),
    ).toEqual([mcpTool]);

    const strict = another({ name: "strict", autoApprove: true, permissions: { [shell]: "deny" } });
    script(bash("touch forbidden.txt"), "I may not.");
    expect((await strict.run("Go")).text).toBe("I may not.");
    expect(existsSync(join(workspace, "forbidden.txt"))).toBe(false);
  });

  test("cancel aborts the program's call to the model, and the session goes on", async () => {
    script({ text: "Half of it", hang: "mid-stream" }, "Again.");
    const controller = new AbortController();
    const reading = (async () => {
      for await (const event of agent.stream("Talk", { sessionId: "c", signal: controller.signal }))
        if (event.type === "text.delta") controller.abort();
    })();
    await expect(reading).rejects.toMatchObject({ code: "aborted" });
    expect(await last().ended).toBe("disconnected");
    expect((await agent.run("Go on", { sessionId: "c" })).text).toBe("Again.");
  });

  test("a turn that waits does not block its session, and a late approval runs nothing", async () => {
    script(bash("touch stale.txt"), "Something else.");
    const context = { sessionId: "stale", runId: "waiting" };
    const events = await collect(agent.stream("Go", { ...context, journal: { events: [], answers: {} } }));
    expect(events.at(-1).type).toBe("run.suspended");
    expect((await agent.run("Never mind", { sessionId: "stale" })).text).toBe("Something else.");
    await expect(agent.run("Go", { ...context, journal: journalOf(events, approve) })).rejects.toMatchObject({
      code: "interrupted",
    });
    expect(existsSync(join(workspace, "stale.txt"))).toBe(false);
  });

  test("a turn that no one comes back for is ended", async () => {
    const impatient = another({ name: "impatient", approvalTimeoutMs: 100 });
    const held = async () =>
      (await storage.list("backend-turns/", { limit: 10 })).filter(({ value }) => value.sessionId === "left");
    script(bash("touch late.txt"));
    const context = { sessionId: "left", runId: "left" };
    const events = await collect(
      impatient.stream("Go", { ...context, journal: { events: [], answers: {} } }),
    );
    expect(await held()).toHaveLength(1);
    await eventually(async () => expect(await held()).toEqual([]));
    await expect(
      impatient.run("Go", { ...context, journal: journalOf(events, approve) }),
    ).rejects.toMatchObject({ code: "interrupted" });
    expect(existsSync(join(workspace, "late.txt"))).toBe(false);
  });

  test("after a hand-over the turn is picked up, and the prompt is not sent again", async () => {
    const before = mock.requests.length;
    script(bash("echo once >> once.txt"), { text: "All done.", hang: "mid-stream" });
    const controller = new AbortController();
    const context = { sessionId: "h", runId: "handed", onInput: approve };
    const events = [];
    for await (const event of agent.stream("Go", {
      ...context,
      signal: controller.signal,
      journal: { events: [], answers: {} },
    })) {
      events.push(event);
      if (event.type !== "text.delta") continue;
      controller.abort(new KeelsonError("interrupted", "Handing over"));
      break;
    }
    mock.release();
    const rest = await collect(agent.stream("Go", { ...context, journal: journalOf(events) }));
    expect(rest.map(({ type }) => type).filter((type) => type !== "text.delta")).toEqual([
      "run.started",
      "step.restarted",
      "step.completed",
      "run.completed",
    ]);
    expect(spoken(rest)).toBe("All done.");
    expect(mock.requests.length - before).toBe(2);
    expect(readFileSync(join(workspace, "once.txt"), "utf8")).toBe("once\n");
    expect(await agent.history.read({ sessionId: "h" })).toHaveLength(4);
  });

  test("a team or a client that keeps the conversation sends it, and no mapping is made", async () => {
    script("Noted.", "Teal.", "Paris.");
    const team = new Team({
      name: "crew",
      mode: "handoff",
      members: [agent],
      memory: { storage },
      registry: false,
    });
    await team.run("I like teal", { sessionId: "crew" });
    await team.run("What do I like?", { sessionId: "crew" });
    expect(said(last(), "user")).toEqual([expect.stringContaining("user: I like teal")]);
    await agent.run("Where?", {
      sessionId: "client",
      priorMessages: [{ role: "user", content: "I live in Paris" }],
    });
    expect(said(last(), "user")).toEqual([expect.stringContaining("user: I live in Paris")]);
    expect(await mappings()).not.toMatch(/crew|client/);
  });

  test("a model's refusal is a coded error, and a turn that another agent took in the session is passed on", async () => {
    script("One.", { error: "invalid-request" }, { error: "invalid-request" });
    await agent.run("Begin", { sessionId: "mixed" });
    await expect(agent.run("Fail", { sessionId: "mixed" })).rejects.toMatchObject({
      code: "provider_rejected",
    });
    script("Two.");
    await agent.history.write(
      [
        { role: "user", content: "Aside" },
        { role: "assistant", content: "Quite" },
      ],
      { sessionId: "mixed" },
    );
    await agent.run("Go on", { sessionId: "mixed" });
    expect(said(last(), "user").at(-1)).toContain(
      "The conversation so far:\nuser: Aside\nassistant: Quite\n\n",
    );
  });

  test("the program dying in mid-turn fails the run, and the next run starts it again", async () => {
    script(bash("echo $PPID > program.pid"), "Noted.", { hang: true });
    await agent.run("I am Grace", { sessionId: "d", onInput: approve });
    const pid = Number(readFileSync(join(workspace, "program.pid"), "utf8"));
    expect(Number(execFileSync("ps", ["-o", "ppid=", "-p", `${pid}`]))).toBe(process.pid);
    mock.received(mock.requests.length + 1).then(() => process.kill(pid, "SIGKILL"));
    await expect(agent.run("Go on", { sessionId: "d" })).rejects.toMatchObject({
      code: "provider_unavailable",
      message: expect.stringContaining("in mid-turn"),
    });
    script("Back.");
    expect((await agent.run("Hello?", { sessionId: "d" })).text).toBe("Back.");
    expect(said(last(), "user")[0]).toContain("I am Grace");
  });

  test("closing ends a command that is still running", async () => {
    script(bash("echo $$ > shell.pid; sleep 30; true"));
    const running = agent.run("Wait", { onInput: approve, sessionId: "z" }).catch((error) => error);
    const pid = () => readFileSync(join(workspace, "shell.pid"), "utf8").trim();
    const state = () => spawnSync("ps", ["-o", "stat=", "-p", pid()], { encoding: "utf8" }).stdout;
    await eventually(() => expect(state()).toMatch(/[RS]/));
    await agent.close();
    await eventually(() => expect(state()).not.toMatch(/[RS]/));
    expect(await running).toBeInstanceOf(KeelsonError);
  });
}

export async function startMock() {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  return mock;
}
