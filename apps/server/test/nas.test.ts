import { expect, test } from "vitest";
import { agentOn, folder, mockProvider, serve } from "./keelson.js";

const nas = (fields) => JSON.stringify({ type: "NAS_OUTPUT", scratchpad: "SECRET notes", ...fields });

test("an agent in NAS mode uses tools over REST, SSE and A2A, and no caller sees its scratchpad", async () => {
  const mock = await mockProvider();
  const toolRequest = { name: "calculate", args: { expression: "6*7" } };
  const broken = '{"type":"NAS_OUTPUT","content":"Oops","scratchpad":"SECRET notes" oops: }';
  mock.enqueue({ text: nas({ toolRequest }), reasoning: "SECRET" }, broken, nas({ content: "It is 42." }));
  const cwd = folder({ "keelson.json": { agents: [{ ...agentOn(mock, "groq"), toolMode: "nas" }] } });
  const first = await serve(["--config", "keelson.json"], { cwd });

  const stream = await fetch(`${first.url}/api/agents/assistant/stream`, {
    method: "POST",
    headers: { "content-type": "application/json", "x-api-key": "callers-key" },
    body: JSON.stringify({ input: "What is 6*7?", sessionId: "s" }),
  }).then((response) => response.text());
  expect(stream).toMatch(/tool\.completed.*step\.restarted.*run\.completed.*It is 42\./s);
  expect(mock.requests[1]).toMatchObject({ tools: [], apiKey: "callers-key" });
  expect(JSON.parse(mock.requests[1].messages.at(-1).content).toolResponses[0].result).toContain("42");
  await first.stop();

  const second = await serve(["--config", "keelson.json"], { cwd });
  mock.enqueue(
    nas({ content: "Still 42." }),
    nas({ toolRequest }),
    nas({ content: "42 by A2A." }),
    broken,
    broken,
    broken,
  );
  const again = await second.ask("Sure?");
  expect(again.body.text).toBe("Still 42.");
  expect(mock.requests[3].rawBody).toContain("SECRET notes");

  const message = { kind: "message", messageId: "m", role: "user", parts: [{ kind: "text", text: "6*7?" }] };
  const a2a = await second.call("/a2a/jsonrpc", {
    jsonrpc: "2.0",
    id: 1,
    method: "message/send",
    params: { message },
  });
  expect(JSON.stringify(a2a.body.result.artifacts)).toContain("42 by A2A.");
  const failed = await second.ask("Break");
  expect(failed.body.error.code).toBe("invalid_output");

  const session = await second.call("/api/sessions/s");
  expect(session.body.messages.slice(-2)).toMatchObject([
    { role: "assistant", content: "Still 42." },
    { role: "user", content: "Break", status: "failed" },
  ]);
  const replay = await (await fetch(`${second.url}/api/runs/${again.body.runId}/events`)).text();
  expect(replay).toContain("step.completed");
  expect(
    JSON.stringify([stream, again, a2a, failed, session, replay, first.output, second.output]),
  ).not.toContain("SECRET");
});
