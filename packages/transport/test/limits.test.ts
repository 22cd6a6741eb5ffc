import { defineTool } from "@keelson/core";
import { scriptedModel } from "@keelson/testing";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { heldModel } from "./harness.js";
import { payingAgent } from "./payments.js";
import { HELLO, serveSockets } from "./sockets.js";

const MB = 2 ** 20;
const CHAT = { model: "assistant", messages: [{ role: "user", content: "Hello" }] };
const nested = (depth) => JSON.parse(`${"[".repeat(depth)}${"]".repeat(depth)}`);
const naming = (words) => ({ message: expect.stringContaining(words) });

/** Each runs the agent with `extra` in its request, and resolves to the error, if there is one. */
const TRANSPORTS = {
  REST: async ({ post }, extra) => (await post("/api/agents/assistant/run", { ...HELLO, extra })).body.error,
  "/v1": async ({ post }, extra) => (await post("/v1/chat/completions", { ...CHAT, extra })).body.error,
  async "Socket.IO"({ connect, runs }, extra) {
    const { data, error } = await (await connect()).ask("agent.run", { ...HELLO, extra });
    return error ?? (await runs.for(undefined).wait(data.runId)).error;
  },
};

describe.each(Object.entries(TRANSPORTS))("over %s", (_name, run) => {
  const calling = (execute, more = {}) => ({
    tools: [defineTool({ name: "pay", description: "Pays", parameters: z.object({}), execute, ...more })],
  });

  it("a request may have 10 MB and 64 levels", async () => {
    const served = await serveSockets({ ioOptions: { maxHttpBufferSize: 11 * MB } });
    for (const extra of ["x".repeat(10 * MB - 200), nested(63)])
      expect(await run(served, extra)).toBeUndefined();
    expect(await run(served, "é".repeat(5 * MB))).toMatchObject(naming("limit of 10 MB"));
    expect(await run(served, nested(64))).toMatchObject(naming("limit of 64 levels"));
  });

  it("a run has 25 steps", async () => {
    const model = scriptedModel(() => ({ toolCalls: [{ name: "pay" }] }));
    expect(await run(await serveSockets({ model, agent: calling(() => "Paid") }))).toMatchObject(
      naming("step limit of 25"),
    );
  });

  it("a tool's output is cut to 100 KB, and a tool that hangs times out", async () => {
    const large = await serveSockets(payingAgent({ needsApproval: false, result: "x".repeat(MB) }));
    const hung = await serveSockets({
      ...payingAgent(),
      agent: calling(() => new Promise(() => {}), { timeoutMs: 10 }),
    });
    for (const served of [large, hung]) expect(await run(served)).toBeUndefined();
    const resultOf = ({ model }) => model.requests[1].messages.at(-1).content[0].content;
    expect(resultOf(large).length).toBeLessThan(103_000);
    expect(resultOf(hung)).toContain("timed out");
  });

  it("one run too many is refused", async () => {
    const served = await serveSockets({ model: heldModel().model, runsOptions: { maxInFlight: 1 } });
    await served.post("/api/agents/assistant/run", { ...HELLO, background: true });
    expect(await run(served)).toMatchObject(naming("limit of 1 runs in flight"));
  });
});
