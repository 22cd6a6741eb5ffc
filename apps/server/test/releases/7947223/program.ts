// A user's program, written against this release. It must compile and run as it is, so never edit it.
import assert from "node:assert/strict";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import {
  type AppendOptions,
  type ApprovalRequest,
  type Authenticate,
  conflictError,
  type Identity,
  type LogEntry,
  type LogInfo,
  type MemoryProvider,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  type PageOptions,
  type PutOptions,
  type Storage,
  type StoredRecord,
  textOf,
} from "@keelson/contracts";
import {
  Agent,
  type AgentOptions,
  type AgentRunOptions,
  defineTool,
  type InputAnswer,
  type InputRequest,
  KeelsonError,
  type Message,
  type Model,
  Registry,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  type RunState,
  Runs,
  type StepContext,
  Team,
  type Tool,
  type ToolContext,
  Workflow,
} from "@keelson/core";
import { createAgentRouter } from "@keelson/transport";
import express from "express";
import * as z from "zod";

const usage = { inputTokens: 1, outputTokens: 1, totalTokens: 2 };

/** Has the required methods and no others. The program ends before anything could expire. */
class MapStorage implements Storage {
  #records = new Map<string, StoredRecord>();
  #logs = new Map<string, LogEntry[]>();

  async get(key: string): Promise<StoredRecord | undefined> {
    return structuredClone(this.#records.get(key));
  }
  async put(key: string, value: unknown, { ifVersion }: PutOptions = {}): Promise<string> {
    if (ifVersion !== undefined && ifVersion !== (this.#records.get(key)?.version ?? null))
      throw conflictError(key);
    const version = crypto.randomUUID();
    this.#records.set(key, { key, version, value: JSON.parse(JSON.stringify(value)) });
    return version;
  }
  async delete(key: string, { ifVersion }: { ifVersion?: string } = {}): Promise<boolean> {
    return (
      (ifVersion === undefined || ifVersion === this.#records.get(key)?.version) && this.#records.delete(key)
    );
  }
  async list(prefix: string, page: PageOptions<string>): Promise<StoredRecord[]> {
    return structuredClone(pageOf([...this.#records.values()], prefix, page));
  }
  async append(key: string, values: readonly unknown[], { ifLast }: AppendOptions = {}): Promise<number> {
    const log = this.#logs.get(key) ?? [];
    let position = log.at(-1)?.position ?? 0;
    if (ifLast !== undefined && ifLast !== position) throw conflictError(key);
    for (const value of values) log.push({ position: ++position, value: JSON.parse(JSON.stringify(value)) });
    this.#logs.set(key, log);
    return position;
  }
  async read(key: string, { after = 0, limit }: PageOptions<number>): Promise<LogEntry[]> {
    return structuredClone(
      (this.#logs.get(key) ?? []).filter(({ position }) => position > after).slice(0, limit),
    );
  }
  async tail(key: string, count: number): Promise<LogEntry[]> {
    return count === 0 ? [] : structuredClone((this.#logs.get(key) ?? []).slice(-count));
  }
  async listLogs(prefix: string, page: PageOptions<string>): Promise<LogInfo[]> {
    const logs = [...this.#logs].map(([key, log]) => ({ key, last: log.at(-1)?.position ?? 0 }));
    return pageOf(logs, prefix, page);
  }
  async trim(key: string, before: number): Promise<void> {
    const log = this.#logs.get(key) ?? [];
    while (log.length > 1 && (log[0]?.position ?? before) < before) log.shift();
  }
  async expire(): Promise<void> {}
  async drop(key: string): Promise<void> {
    this.#logs.delete(key);
  }
}

function pageOf<Item extends { key: string }>(
  items: Item[],
  prefix: string,
  page: PageOptions<string>,
): Item[] {
  return items
    .filter(({ key }) => key.startsWith(prefix) && key > (page.after ?? ""))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .slice(0, page.limit);
}

const kept = new Map<string, Message[]>();
const history: MemoryProvider = {
  read: async ({ userId, sessionId }) => kept.get(`${userId} ${sessionId}`) ?? [],
  async write(messages, { userId, sessionId }) {
    kept.set(`${userId} ${sessionId}`, [...(kept.get(`${userId} ${sessionId}`) ?? []), ...messages]);
  },
};

/** Asks for a refund when told to, and otherwise says how many user messages it was shown. */
class CountingModel implements Model {
  readonly provider = "counting";
  readonly modelId = "one";

  async generate({ messages }: ModelRequest): Promise<ModelResponse> {
    const last = messages.at(-1);
    if (last?.role === "user" && textOf(last.content) === "Refund") {
      const call = { id: "call-1", name: "refund", args: { amount: 250 } };
      const message: Message = { role: "assistant", content: [{ type: "tool-call", ...call }] };
      return { text: "", toolCalls: [call], usage, finishReason: "tool-calls", message };
    }
    const text =
      last?.role === "tool" ? "Done" : `Seen ${messages.filter(({ role }) => role === "user").length}`;
    return {
      text,
      toolCalls: [],
      usage,
      finishReason: "stop",
      message: { role: "assistant", content: text },
    };
  }

  async *stream(request: ModelRequest): AsyncIterable<ModelEvent> {
    const response = await this.generate(request);
    if (response.text) yield { type: "text.delta", text: response.text };
    yield { type: "finish", response };
  }
}

const echo: Runnable = {
  kind: "agent",
  name: "echo",
  async *stream(input: RunInput, context: RunContext = {}): AsyncIterable<RunEvent> {
    const { runId = "run", sessionId = "session", userId } = context;
    const text = `${userId} said ${textOf(input)}`;
    yield { type: "run.started", runId, sessionId };
    yield { type: "text.delta", text };
    yield { type: "run.completed", runId, sessionId, text, output: undefined, usage, finishReason: "stop" };
  },
};

const refunds: string[] = [];
const refund: Tool<{ amount: number }> = defineTool({
  name: "refund",
  description: "Pays a customer back",
  parameters: z.object({ amount: z.number() }),
  needsApproval: ({ amount }, { userId }) => amount > 100 && userId !== "owner",
  execute: ({ amount }, { userId, sessionId }: ToolContext) =>
    refunds.push(`${amount} ${userId} ${sessionId}`),
});

const decide = (request: InputRequest): InputAnswer =>
  request.kind === "approval" ? { approved: request.tool === "refund" } : { value: request.prompt };
const report = ({ text, usage }: RunResult): string => `${text} (${usage.totalTokens})`;

// What the program's own unit tests build by hand.
const { signal } = new AbortController();
const ids = { runId: "r", sessionId: "s" };
const context: ToolContext = { ...ids, callId: "c", idempotencyKey: "k", userId: "ada", signal };
const request: ApprovalRequest = {
  kind: "approval",
  id: "i",
  requestedBy: "support",
  tool: "refund",
  args: {},
};
const result: RunResult<number> = { ...ids, text: "Hi", output: 1, usage, finishReason: "stop" };
const step: StepContext = { ...ids, input: "a", previous: "b", iteration: 1, userId: undefined, signal };
const shout = (_state: object, { previous }: StepContext): string => previous.toUpperCase();
await refund.execute({ amount: 1 }, context);
assert.deepEqual([decide(request), report(result), shout({}, step)], [{ approved: true }, "Hi (2)", "B"]);

const registry = new Registry();
const model = new CountingModel();
const options: AgentOptions = { name: "counter", model, registry, memory: history, tools: [refund] };
const counter: Agent = new Agent({ ...options, instructions: ({ userId }) => `You serve ${userId}.` });
const ada: AgentRunOptions<undefined> = { userId: "ada", sessionId: "monday" };
await counter.run("One", ada);
assert.equal(report(await counter.run("Two", ada)), "Seen 2 (2)");
assert.equal(report(await counter.run("Refund", { ...ada, onInput: decide })), "Done (4)");
assert.deepEqual([...kept.keys()], ["ada monday"]);

const team = new Team({ name: "desk", mode: "handoff", members: [echo, counter], registry });
assert.equal((await team.run("hello", { userId: "ada" })).text, "ada said hello");

const workflow = new Workflow({
  name: "flow",
  registry,
  initialState: { said: "", length: 0 },
  steps: [
    { name: "say", agent: echo, inputFrom: shout, saveAs: "said" },
    { name: "count", run: ({ said }) => ({ length: said.length }) },
  ],
});
const { output } = await workflow.run("hi", { userId: "bob" });
assert.deepEqual([output.said.toLowerCase(), output.length + 1], ["bob said hi", 12]);

const storage = new MapStorage();
const support = new Agent({ name: "support", model, registry, tools: [refund], memory: { storage } });
const runs = new Runs({ storage, registry });
const mine = runs.for("bob");
const { runId } = await mine.start(support, "Refund", { sessionId: "friday" });
const waiting: RunState = await mine.wait(runId);
assert.equal(waiting.status, "input-required");
for (const asked of waiting.requests ?? []) await mine.answer(runId, asked.id, decide(asked));
assert.equal((await mine.wait(runId)).text, "Done");
assert.deepEqual(refunds, ["1 ada s", "250 ada monday", "250 bob friday"]);
assert.equal((await mine.wait((await mine.start(echo, "bye")).runId)).text, "bob said bye");
assert.deepEqual(
  (await mine.list()).runs.map(({ name }) => name),
  ["echo", "support"],
);
await assert.rejects(runs.for("ada").get(runId), { code: "not_found" });

await support.memory?.remember("Likes tea", { userId: "bob" });
assert.equal((await support.memory?.recall("tea", { userId: "bob" }))?.[0]?.content, "Likes tea");

const authenticate: Authenticate = ({ headers }): Identity => {
  if (typeof headers["x-name"] !== "string") throw new KeelsonError("unauthorized", "Who are you?");
  return { userId: headers["x-name"] };
};
const server = express()
  .use("/api", createAgentRouter({ registry, runs, authenticate }))
  .listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/api/sessions/friday`;
const statusFor = async (headers: Record<string, string>): Promise<number> =>
  (await fetch(url, { headers })).status;
const callers: Record<string, string>[] = [{}, { "x-name": "ada" }, { "x-name": "bob" }];
assert.deepEqual(await Promise.all(callers.map(statusFor)), [401, 404, 200]);

server.close();
server.closeAllConnections();
await runs.close();
console.log("All is as it was.");
