import { defineTool, registry } from "@keelson/core";
import { CalculatorToolkit, DuckDuckGoToolkit, GitHubToolkit } from "@keelson/tools";
import { createAgentGateway, createAgentRouter } from "@keelson/transport";
import express from "express";
import { afterEach, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { createAdminGateway, createAdminRouter } from "../src/index.js";
import { agent, newDatabase, newProvider, serve, team } from "./harness.js";

afterEach(() => registry.clear());

const custom = defineTool({
  name: "custom",
  description: "Mine",
  parameters: z.object({}),
  execute: () => "",
});

async function withExpress(database, more = {}) {
  const app = express();
  app.use(express.json());
  const { router, hydrate, close } = createAdminRouter({
    ...database.open(),
    toolkits: [new CalculatorToolkit(), new DuckDuckGoToolkit(), new GitHubToolkit({ token: undefined })],
    toolLibrary: { customTool: custom },
    ...more,
  });
  onTestFinished(close);
  const counts = await hydrate();
  app.use("/admin", router);
  app.use("/api", createAgentRouter());
  return { ...(await serve(app)), counts };
}

async function withSockets(database) {
  const served = await serve(undefined, "/my-admin");
  const { hydrate, close } = createAdminGateway({
    io: served.io,
    ...database.open(),
    toolkits: [new CalculatorToolkit(), new DuckDuckGoToolkit()],
    namespace: "/my-admin",
  });
  onTestFinished(close);
  await hydrate();
  createAgentGateway({ io: served.io });
  return served.connect();
}

test("over REST: tools, the catalog, a toolkit's credentials and an agent that uses them", async () => {
  const { get, create } = await withExpress(newDatabase());
  const calculate = { name: "calculate", description: expect.any(String), parameters: ["expression"] };
  expect(await get("/tools")).toEqual(
    expect.arrayContaining([
      calculate,
      expect.objectContaining({ name: "duckduckgo_search", parameters: ["query", "maxResults"] }),
      { name: "customTool", description: "Mine", parameters: [] },
    ]),
  );
  expect(await get("/tools/calculate")).toEqual(calculate);
  expect((await get("/tools/calculate/schema")).required).toEqual(["expression"]);
  expect((await get("/tools/constructor")).error.code).toBe("not_found");
  const github = (await get("/toolkit-catalog")).find(({ id }) => id === "github");
  expect(github).toMatchObject({ name: "GitHub", requiresCredentials: true });
  expect(github.configFields[0]).toMatchObject({ name: "token", secret: true });

  const config = { toolkitId: "github", instanceName: "my-github", enabled: true };
  expect(await create("toolkit-configs", { ...config, config: { token: "ghp_0123456789" } })).toMatchObject({
    ...config,
    config: { token: "ghp_**************" },
  });
  await create("agents", agent("coder", { tools: ["github_list_repos", "github_get_issue"] }));
  expect((await get("/api/agents")).agents).toMatchObject([{ name: "coder" }]);
  expect((await get("/toolkit-configs/my-github")).usedBy).toEqual([{ kind: "agent", name: "coder" }]);
});

test("over Socket.IO: the same, with broadcasts", async () => {
  const socket = await withSockets(newDatabase());
  const ask = async (event, payload = {}) => (await socket.emitWithAck(event, payload)).data;
  expect((await ask("admin.tools.list")).map(({ name }) => name)).toEqual(["calculate", "duckduckgo_search"]);
  expect((await ask("admin.tools.get", { name: "calculate" })).parameters).toEqual(["expression"]);
  expect(await ask("admin.toolkit-catalog.list")).toContainEqual(expect.objectContaining({ id: "github" }));
  const slack = {
    toolkitId: "slack",
    instanceName: "my-slack",
    config: { token: "xoxb-123-456" },
    enabled: true,
  };
  expect((await ask("admin.toolkit-config.create", slack)).config.token).toBe("xoxb**************");
  expect(await ask("admin.toolkit-config.list")).toMatchObject([{ config: { token: "xoxb**************" } }]);

  await ask("admin.agent.create", agent("a"));
  expect((await ask("admin.agent.patch", { name: "a", instructions: "Be brief." })).version).toBe(2);
  expect(await ask("admin.agent.delete", { name: "a" })).toEqual({ name: "a", deleted: true });
  await expect.poll(() => socket.events.length).toBe(8);
  expect(socket.events.filter(([event]) => event !== "admin.changed")).toMatchObject([
    ["admin.toolkit-config.created", { instanceName: "my-slack" }],
    ["admin.agent.created", { name: "a", version: 1 }],
    ["admin.agent.updated", { instructions: "Be brief." }],
    ["admin.agent.deleted", { name: "a" }],
  ]);
  expect(socket.events.at(-1)[1]).toMatchObject({
    kind: "agent",
    action: "deleted",
    version: 3,
    by: "local",
  });
  expect((await socket.emitWithAck("admin.agent.get", {})).error.message).toBe("name: Required");
  expect((await socket.emitWithAck("admin.agent.lsit", {})).error.message).toContain('"admin.agent.list"');
});

test("hydrate() counts what a restart brings back, and it runs", async () => {
  const [database, mock] = [newDatabase(), await newProvider()];
  const first = await withExpress(database);
  for (const name of ["a", "b", "c"])
    await first.create("agents", agent(name, { providerConfig: mock.config() }));
  await first.create("teams", team("t", ["a", "b"]));
  registry.clear();
  const second = await withExpress(database);
  expect(second.counts).toStrictEqual({ agents: 3, teams: 1, workflows: 0 });
  expect(await second.run("teams/t")).toMatchObject({ status: "completed", text: "Done." });
  expect(mock.requests[0].apiKey).toBe("own-key");
});

test("a router and a gateway that each have the database can edit one another's entities", async () => {
  const database = newDatabase();
  const [rest, socket] = [await withExpress(database), await withSockets(database)];
  await rest.create("agents", agent("a"));
  const { data } = await socket.emitWithAck("admin.agent.patch", { name: "a", description: "New" });
  expect(data).toMatchObject({ readOnly: false, version: 2 });
  expect(registry.get("agent", "a").description).toBe("New");
  await rest.call("DELETE", "/agents/a");
  expect(registry.list()).toEqual([]);
});

test("middleware guards every route, and toolLibrary comes before a toolkit", async () => {
  const middleware = [
    (request, response, next) => (request.get("x-key") ? next() : response.status(401).json({})),
  ];
  const { call } = await withExpress(newDatabase(), { middleware, toolLibrary: { calculate: custom } });
  expect((await call("GET", "/tools/calculate")).status).toBe(401);
  expect((await call("GET", "/tools/calculate", undefined, { "x-key": "1" })).body.description).toBe("Mine");
});
