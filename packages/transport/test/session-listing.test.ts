import { expect, it } from "vitest";
import { ALICE, BOB, NO_USAGE, serve, twoUsers } from "./harness.js";

async function setUp(options = {}) {
  const server = await serve({ authenticate: twoUsers, ...options });
  const say = (sessionId, input, user = ALICE) =>
    server.post("/api/agents/assistant/run", { sessionId, input }, user);
  const list = async (query = "", user = ALICE) => (await server.get(`/api/sessions${query}`, user)).body;
  return { ...server, say, list };
}

it.each([
  ["with memory", {}],
  ["without memory", { memory: undefined }],
])("lists the caller's own sessions by last use, titled by their first message, %s", async (_, agent) => {
  const { say, list } = await setUp({ agent });
  await say("bees", "  How do\nbees   fly?");
  await say("long", "🐝".repeat(200));
  await say("secret", "Bob's own", BOB);
  await say("bees", "And wasps?");

  const rest = { kind: "agent", name: "assistant", status: "completed", updatedAt: expect.any(Number) };
  expect(await list()).toEqual({
    sessions: [
      { sessionId: "bees", title: "How do bees fly?", ...rest },
      { sessionId: "long", title: `${"🐝".repeat(99)}…`, ...rest },
    ],
  });
});

it("lists a session once, though its runs are on several pages", async () => {
  const { say, list } = await setUp();
  await say("old", "Long ago");
  for (let turn = 0; turn < 103; turn++) await say("busy", `Turn ${turn}`);

  const first = await list();
  expect(first.sessions).toMatchObject([{ sessionId: "busy", title: "Turn 0" }]);
  expect(await list(`?cursor=${first.nextCursor}`)).toEqual({
    sessions: [expect.objectContaining({ sessionId: "old" })],
  });
  expect((await list("?cursor=wrong")).error.code).toBe("invalid_input");
});

it("lists no session to a caller with no identity", async () => {
  const { say, list } = await setUp({ authenticate: undefined });
  expect((await say("s", "Hello")).status).toBe(200);
  expect(await list()).toEqual({ sessions: [] });
});

it("gives a listed run its title, and an answer its files", async () => {
  const { registry, post, get } = await setUp();
  const files = [{ type: "file", name: "a.txt", data: "aGk=", mediaType: "text/plain" }];
  registry.add({
    kind: "agent",
    name: "filer",
    async *stream(_input, { runId, sessionId }) {
      yield {
        type: "run.completed",
        runId,
        sessionId,
        text: "",
        files,
        usage: NO_USAGE,
        finishReason: "stop",
      };
    },
  });
  expect((await post("/api/agents/filer/run", { input: "File it" }, ALICE)).body.files).toEqual(files);
  expect((await get("/api/runs", ALICE)).body.runs).toMatchObject([{ title: "File it", files }]);
});
