import { Agent } from "@keelson/core";
import { InMemoryStorage, StoredMemory } from "@keelson/memory";
import { describe, expect, it } from "vitest";
import { echoModel, heldModel, NO_USAGE, runnable, serve } from "./harness.js";

const RUN = "/api/agents/assistant/run";
const numbered = (count) =>
  Array.from({ length: count }, (_, n) => ({ role: n % 2 ? "assistant" : "user", content: `m${n}` }));

/** A memory with only the methods that are named. */
function memoryWith(...methods) {
  const stored = new StoredMemory({ storage: new InMemoryStorage() });
  return Object.fromEntries(["read", "write", ...methods].map((name) => [name, stored[name].bind(stored)]));
}

describe("reading a session", () => {
  it("gives the turns, oldest first, under any id", async () => {
    const { post, get } = await serve();
    const sessionId = "a/b %é?";
    const { runId, createdAt, updatedAt } = (await post(RUN, { input: "Hi", sessionId })).body;
    const turn = { runId, status: "completed" };
    expect((await get(`/api/sessions/${encodeURIComponent(sessionId)}`)).body).toEqual({
      sessionId,
      title: "Hi",
      kind: "agent",
      name: "assistant",
      status: "completed",
      createdAt,
      updatedAt,
      messages: [
        { id: `${runId}:0`, role: "user", content: "Hi", ...turn },
        { id: `${runId}:1`, role: "assistant", content: 'You said: "Hi"', ...turn },
      ],
    });
    expect(await get("/api/sessions/a")).toMatchObject({
      status: 404,
      body: { error: { code: "not_found" } },
    });
  });

  it.each(["page", "entries", "read"])("gives 100 a page from a memory that has %s", async (method) => {
    const { get, registry } = await serve();
    const memory = memoryWith(method);
    new Agent({ name: "second", model: echoModel(), memory, registry });
    await memory.write(numbered(200), { sessionId: "s" });
    const first = (await get("/api/sessions/s")).body;
    const second = (await get(`/api/sessions/s?cursor=${first.nextCursor}`)).body;
    expect(first.messages).toHaveLength(100);
    const messages = [...first.messages, ...second.messages];
    expect(messages).toEqual(numbered(200).map((message) => ({ ...message, id: expect.any(String) })));
    expect(new Set(messages.map(({ id }) => id)).size).toBe(200);
    expect(second.nextCursor).toBeUndefined();
    for (const query of ["cursor=nonsense", "cursor=1&cursor=2"]) {
      const { status, body } = await get(`/api/sessions/s?${query}`);
      expect([status, body.error.message]).toEqual([400, expect.stringContaining("cursor")]);
    }
  });

  it("shows no provider data, there or in events", async () => {
    const { get, post, registry } = await serve();
    const opaque = { provider: "anthropic", data: "SIGNATURE" };
    const call = { type: "tool-call", id: "c", name: "t", args: { opaque: "the model's own" } };
    const result = { type: "tool-result", callId: "c", name: "t", content: "1" };
    const thought = { type: "reasoning", text: "Hm" };
    const answer = [
      { type: "opaque", opaque },
      { type: "reasoning", text: "", opaque },
      { type: "text", text: "One.", opaque },
    ];
    const messages = [
      { role: "user", content: [{ type: "text", text: "Q" }] },
      { role: "assistant", content: [thought, call].map((part) => ({ ...part, opaque })) },
      { role: "tool", content: [result] },
      { role: "assistant", content: answer },
    ];
    await registry.get("agent", "assistant").history.write(messages, { sessionId: "s" });
    expect((await get("/api/sessions/s")).body.messages.map(({ content }) => content)).toEqual([
      "Q",
      [thought, call],
      [result],
      "One.",
    ]);

    registry.add(
      runnable("signed", async function* () {
        yield {
          type: "step.completed",
          step: 1,
          message: messages[3],
          usage: NO_USAGE,
          finishReason: "stop",
        };
        return "";
      }),
    );
    const { text } = await post("/api/agents/signed/stream", { input: "x" });
    expect(text).toContain("One.");
    expect(text).not.toContain("SIGNATURE");
  });
});

describe("deleting a session", () => {
  it("removes its runs and its turns from every history, and nothing else", async () => {
    const { post, get, send, registry } = await serve();
    new Agent({ name: "second", model: echoModel(), memory: memoryWith("page", "clear"), registry });
    const gone = await post(RUN, { input: "x", sessionId: "abc" });
    await post("/api/agents/second/run", { input: "x", sessionId: "abc" });
    const kept = await post(RUN, { input: "x", sessionId: "abc123" });
    expect((await send("DELETE", "/api/sessions/abc")).status).toBe(204);
    const paths = ["sessions/abc", `runs/${gone.body.runId}`, "sessions/abc123", `runs/${kept.body.runId}`];
    const replies = await Promise.all(paths.map((path) => get(`/api/${path}`)));
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 200, 200]);
    expect((await send("DELETE", "/api/sessions/abc")).status).toBe(404);
  });

  it("stops a run that is still going", async () => {
    const { model, called } = heldModel();
    const { post, get, send } = await serve({ model });
    await post(RUN, { input: "x", sessionId: "s", background: true });
    await called();
    expect((await send("DELETE", "/api/sessions/s")).status).toBe(204);
    expect(model.requests[0].signal.aborted).toBe(true);
    expect((await get("/api/sessions/s")).status).toBe(404);
  });

  it("does not claim to have deleted what a memory cannot delete", async () => {
    const { post, send } = await serve({ agent: { memory: memoryWith() } });
    await post(RUN, { input: "x", sessionId: "s" });
    const { status, body } = await send("DELETE", "/api/sessions/s");
    expect([status, body.error.message]).toEqual([409, expect.stringContaining("remains")]);
  });
});
