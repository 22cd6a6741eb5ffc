import { Agent } from "@keelson/core";
import { BufferMemory } from "@keelson/memory";
import { expect, it } from "vitest";
import { bearerAuth } from "../src/index.js";
import { echoModel, serve } from "./harness.js";

async function setUp(
  options = {
    authenticate: bearerAuth({ tokens: ["alice", "bob"].map((userId) => ({ token: userId, userId })) }),
  },
) {
  const server = await serve(options);
  const as =
    (user) =>
    async (method, path, body = undefined) => {
      const headers = { authorization: `Bearer ${user}`, "content-type": "application/json" };
      const response = await fetch(`${server.url}/api${path}`, {
        method,
        headers,
        body: body && JSON.stringify(body),
      });
      return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
    };
  return { ...server, alice: as("alice"), bob: as("bob") };
}

const RUN = "/agents/assistant/run";

it("lets a user add, list, search, correct, export and delete their memories", async () => {
  const { alice } = await setUp();
  await alice("POST", RUN, { input: "My hive swarmed", sessionId: "s" });
  const added = await alice("POST", "/memories", { content: "User keeps wasps" });
  const path = `/memories/${added.body.id}`;
  await alice("POST", "/memories", { kind: "profile", field: "name", value: "Alice" });
  expect(added.status).toBe(201);
  expect((await alice("GET", "/memories?kind=fact")).body).toEqual({ memories: [added.body] });

  const { nextCursor, memories } = (await alice("GET", "/memories?limit=1")).body;
  expect([...memories, ...(await alice("GET", `/memories?cursor=${nextCursor}`)).body.memories]).toHaveLength(
    2,
  );

  expect((await alice("PATCH", path, { content: "User keeps a hive" })).body.id).toBe(added.body.id);
  const { results } = (await alice("GET", "/memories/search?q=hive")).body;
  expect(results).toContainEqual(expect.objectContaining({ id: added.body.id, source: "fact" }));
  expect(results).toContainEqual(expect.objectContaining({ content: "My hive swarmed", sessionId: "s" }));

  expect((await alice("GET", "/memories/export")).body).toMatchObject({
    userId: "alice",
    memories: { length: 2 },
    sessions: [
      { sessionId: "s", messages: [{ role: "user", content: "My hive swarmed" }, { role: "assistant" }] },
    ],
  });
  expect([(await alice("DELETE", path)).status, (await alice("DELETE", path)).status]).toEqual([204, 404]);
});

it("shows one user nothing of another's", async () => {
  const { alice, bob } = await setUp();
  await alice("POST", RUN, { input: "My hive swarmed" });
  const { body } = await alice("POST", "/memories", { content: "User keeps a hive", userId: "bob" });
  for (const path of ["/memories?userId=alice", "/memories/search?q=hive&userId=alice", "/memories/export"]) {
    expect(JSON.stringify(await bob("GET", path))).not.toContain("hive");
  }
  for (const method of ["PATCH", "DELETE"])
    expect((await bob(method, `/memories/${body.id}`, { content: "x" })).status).toBe(404);
  await bob("DELETE", "/memories");
  expect((await alice("GET", "/memories")).body.memories).toEqual([body]);
});

it("forgets a user in every agent's history and in the runs", async () => {
  const { alice, bob, registry, storage } = await setUp();
  new Agent({ name: "plain", model: echoModel(), memory: new BufferMemory(), registry });
  const { runId } = (await alice("POST", RUN, { input: "Hello", sessionId: "a" })).body;
  await alice("POST", "/agents/plain/run", { input: "Hello", sessionId: "b" });
  await alice("POST", "/memories", { content: "User keeps bees" });
  await bob("POST", RUN, { input: "Hello", sessionId: "a" });

  expect((await alice("DELETE", "/memories")).status).toBe(204);
  for (const path of [`/runs/${runId}`, "/sessions/a", "/sessions/b"])
    expect((await alice("GET", path)).status).toBe(404);
  expect(
    JSON.stringify([await storage.list("", { limit: 99 }), await storage.listLogs("", { limit: 99 })]),
  ).not.toContain("alice");
  expect((await bob("GET", "/sessions/a")).status).toBe(200);
});

it("stops recalling a session that was deleted", async () => {
  const { alice } = await setUp();
  await alice("POST", RUN, { input: "My hive swarmed", sessionId: "s" });
  expect((await alice("GET", "/memories/search?q=hive")).body.results).not.toEqual([]);
  await alice("DELETE", "/sessions/s");
  expect((await alice("GET", "/memories/search?q=hive")).body.results).toEqual([]);
});

it.each([
  ["DELETE", "/memories/", undefined, 400, "no trailing slash"],
  ["DELETE", "/memories?kind=fact", undefined, 400, "no query"],
  ["DELETE", "/memories?x=/memories", undefined, 400, "no query"],
  ["GET", "/memories/search", undefined, 400, "?q="],
  ["GET", "/memories/search?q=a&topK=101", undefined, 400, "from 1 to 100"],
  ["GET", "/memories?kind=dream", undefined, 400, "kind must be one of fact"],
  ["GET", "/memories?cursor=x", undefined, 400, "cursor must be"],
  ["GET", "/memories?agent=nobody", undefined, 404, "assistant"],
  ["POST", "/memories", { content: "x".repeat(10_001) }, 400, "10000"],
  ["POST", "/memories", ["x"], 400, "must be a JSON object"],
])("refuses %s %s, and loses nothing", async (method, path, body, status, words) => {
  const { alice } = await setUp();
  await alice("POST", "/memories", { content: "User keeps bees" });
  expect(await alice(method, path, body)).toMatchObject({
    status,
    body: { error: { message: expect.stringContaining(words) } },
  });
  expect((await alice("GET", "/memories")).body.memories).toHaveLength(1);
});

it("has no memories for a caller with no identity", async () => {
  const { alice } = await setUp({});
  for (const method of ["GET", "DELETE"]) expect((await alice(method, "/memories")).status).toBe(403);
});

it("shows the very context that the model then gets, to its owner only", async () => {
  const { alice, bob, model } = await setUp();
  await alice("POST", RUN, { input: "My hive swarmed", sessionId: "old" });
  await alice("POST", "/memories", { content: "User keeps a hive" });
  const path = "/memories/context?input=How+is+my+hive";

  const { agent, context } = (await alice("GET", path)).body;
  expect((await alice("GET", `${path}&sessionId=old`)).body.context).not.toContain("swarmed");
  await alice("POST", RUN, { input: "How is my hive" });
  expect(agent).toBe("assistant");
  expect(context).toMatch(/User keeps a hive[\s\S]*My hive swarmed/);
  expect(model.requests.at(-1).messages).toContainEqual({ role: "system", content: context });
  expect((await bob("GET", path)).body.context).toBe("");
  expect((await alice("GET", `${path}&sessionId=${"x".repeat(201)}`)).status).toBe(400);
});
