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

  const times = { createdAt: expect.any(Number), updatedAt: expect.any(Number) };
  const rest = { kind: "agent", name: "assistant", status: "completed", ...times };
  expect(await list()).toEqual({
    sessions: [
      { sessionId: "bees", title: "How do bees fly?", ...rest },
      { sessionId: "long", title: `${"🐝".repeat(99)}…`, ...rest },
    ],
  });
});

it("lists a session once, however many runs it has", async () => {
  const { say, list } = await setUp();
  await say("old", "Long ago");
  for (let turn = 0; turn < 103; turn++) await say("busy", `Turn ${turn}`);

  const first = await list("?limit=1");
  expect(first.sessions).toMatchObject([{ sessionId: "busy", title: "Turn 0" }]);
  expect(await list(`?cursor=${first.nextCursor}`)).toEqual({
    sessions: [expect.objectContaining({ sessionId: "old" })],
  });
  expect((await list("?cursor=wrong")).error.code).toBe("invalid_input");
});

it("renames a session for its owner alone, and finds it by the words of its title or messages", async () => {
  const { say, list, send } = await setUp();
  await say("bees", "How do bees fly?");
  await say("wasps", "And wasps?");
  const rename = (body, user = ALICE) => send("PATCH", "/api/sessions/wasps", body, user);
  expect((await rename({ title: "Stinging Élan" })).body).toMatchObject({
    sessionId: "wasps",
    title: "Stinging Élan",
  });
  expect((await rename({ title: "His" }, BOB)).status).toBe(404);
  for (const body of [{}, { title: " " }, { title: 7 }]) {
    const { status, body: reply } = await rename(body);
    expect([status, reply.error.message]).toEqual([400, expect.stringContaining("title")]);
  }
  const found = async (q, user) => (await list(`?q=${q}`, user)).sessions.map(({ title }) => title);
  expect([await found("elan+wasps"), await found("BEES"), await found("bees", BOB)]).toEqual([
    ["Stinging Élan"],
    ["How do bees fly?"],
    [],
  ]);
  expect(await found("")).toHaveLength(2);
  expect((await list(`?q=${"x".repeat(1001)}`)).error.code).toBe("invalid_input");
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
