import { expect, it } from "vitest";
import { bearerAuth, serviceUserId } from "../src/index.js";
import { HELLO, refusal, serveSockets } from "./sockets.js";

const authenticate = bearerAuth({
  tokens: [
    { token: "alice", userId: "alice" },
    { token: "shop", userId: "shop", service: true, admin: true },
    { token: "bank", userId: "bank", service: true },
  ],
});
const as = (token, user = undefined) => ({
  authorization: `Bearer ${token}`,
  ...(user !== undefined && { "x-user-id": user }),
});

it("gives a service's user an id of their own, and never the service's admin right", () => {
  expect(authenticate({ headers: as("shop", "alice") })).toEqual({
    userId: "service[shop]:alice",
    service: "shop",
  });
  expect(authenticate({ headers: as("shop") })).toEqual({ userId: "shop", admin: true });
  const pairs = [
    ["a]:b", "c"],
    ["a", "b]:c"],
    ["a\\", "]:c"],
    ["a]:", "c"],
    ["a", "]:c"],
  ];
  expect(new Set(pairs.map((pair) => serviceUserId(...pair))).size).toBe(pairs.length);
  expect(() => bearerAuth({ tokens: [{ token: "t", userId: "service[shop]:alice" }] })).toThrow(
    "kept for services",
  );
});

it("keeps a service's user apart from a real user, another service's user and the service", async () => {
  const { post, get, connect } = await serveSockets({ authenticate });
  const { runId } = (await post("/api/agents/assistant/run", HELLO, as("shop", "alice"))).body;
  const callers = [as("shop", "alice"), as("alice"), as("bank", "alice"), as("shop", "bob"), as("shop")];
  const replies = await Promise.all(callers.map((headers) => get(`/api/runs/${runId}`, headers)));
  expect(replies.map(({ status }) => status)).toEqual([200, 404, 404, 404, 404]);
  expect((await (await connect({ token: "shop", userId: "alice" })).ask("run.get", { runId })).ok).toBe(true);
  expect(await (await connect({ token: "shop" })).ask("run.get", { runId })).toEqual(refusal("not_found"));
});

it("refuses X-User-Id from another token, and one that is blank, not ASCII or too long", async () => {
  const { get, connect } = await serveSockets({ authenticate });
  expect((await get("/api/agents", as("alice", "bob"))).status).toBe(403);
  await expect(connect({ token: "alice", userId: "bob" })).rejects.toMatchObject({ code: "forbidden" });
  for (const user of ["", "zoë", "x".repeat(200)]) {
    const { status, body } = await get("/api/agents", as("shop", user));
    expect([status, body.error.message]).toEqual([400, expect.stringContaining("X-User-Id")]);
  }
});
