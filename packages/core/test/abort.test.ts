import { getEventListeners } from "node:events";
import { expect, test, vi } from "vitest";
import { calling, gate, never, roles, setUp, tool } from "./fixtures.js";

test("an abort among tools keeps finished results, answers the rest, and frees the session", async () => {
  const controller = new AbortController();
  const stopped = gate();
  const stubborn = tool("stubborn", (_args, { signal }) => {
    signal.addEventListener("abort", stopped.open);
    return never();
  });
  const { agent, stored } = setUp([calling("stubborn", "quick"), "again"], {
    tools: [stubborn, tool("quick", () => "done")],
  });

  const consume = async () => {
    for await (const { type } of agent.stream("go", { sessionId: "s", signal: controller.signal })) {
      if (type === "tool.completed") controller.abort();
    }
  };
  await expect(consume()).rejects.toMatchObject({ code: "aborted" });
  await stopped.opened;
  expect((await stored())[2].content).toMatchObject([
    { callId: "call_1", isError: true, content: expect.stringContaining("outcome is unknown") },
    { callId: "call_2", content: "done" },
  ]);
  expect((await agent.run("more", { sessionId: "s" })).text).toBe("again");
});

test("leaving a stream keeps the words that were shown", async () => {
  const { agent, stored } = setUp(["Once upon a time"]);
  for await (const { type } of agent.stream("story", { sessionId: "s" })) if (type === "text.delta") break;
  expect((await stored())[1].content.trim()).toBe("Once");
});

test("a tool does not start until the consumer has seen its event and asked for more", async () => {
  const execute = vi.fn();
  const { agent, stored } = setUp([calling("pay")], { tools: [tool("pay", execute)] });
  for await (const { type } of agent.stream("go", { sessionId: "s" })) if (type === "tool.started") break;
  expect(execute).not.toHaveBeenCalled();
  expect((await stored())[2].content[0].content).toContain("before this tool ran");
});

test("wherever a stream is left or aborted, every stored call has its result", async () => {
  for (const how of ["leave", "abort"]) {
    for (let stopAt = 0; stopAt < 12; stopAt++) {
      const controller = new AbortController();
      const { agent, stored } = setUp([{ text: "On it", ...calling("a", "a") }, "All done"], {
        tools: [tool("a", () => 1)],
      });
      let seen = 0;
      try {
        for await (const _event of agent.stream("go", { sessionId: "s", signal: controller.signal })) {
          if (seen++ !== stopAt) continue;
          if (how === "leave") break;
          controller.abort();
        }
      } catch (error) {
        expect(error.code).toBe("aborted");
      }
      const parts = (await stored()).flatMap(({ content }) => (Array.isArray(content) ? content : []));
      const ids = (type, field) => parts.filter((part) => part.type === type).map((part) => part[field]);
      expect(ids("tool-result", "callId")).toEqual(ids("tool-call", "id"));
      expect(roles(await stored()).join()).toMatch(/^(user,assistant(,tool(,assistant)?)?)?$/);
    }
  }
});

test("a signal that has already fired calls no model", async () => {
  const { agent, model } = setUp([], { memory: undefined });
  await expect(agent.run("go", { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "aborted" });
  expect(model.requests).toEqual([]);
});

test("a long-lived signal collects no listeners", async () => {
  const { signal } = new AbortController();
  const { agent } = setUp(({ messages }) => (messages.at(-1).role === "user" ? calling("a") : "ok"), {
    tools: [tool("a", () => 1)],
  });
  await Promise.all([1, 2, 3].map(() => agent.run("go", { sessionId: "s", signal })));
  expect(getEventListeners(signal, "abort")).toEqual([]);
});
