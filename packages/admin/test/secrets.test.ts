import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InMemoryStorage, InMemoryVectorStore } from "@keelson/memory";
import { afterEach, expect, test, vi } from "vitest";
import { openSecretBox } from "../src/index.js";
import { agent, MASK, newDatabase, newFolder, newProvider, pathsOf, startAdmin } from "./harness.js";

afterEach(() => vi.unstubAllEnvs());

const [KEY_A, KEY_B] = ["a".repeat(64), "b".repeat(64)];
const open = {
  allow: { privilegedFields: true, vectorStores: true },
  resolveVectorStore: () => new InMemoryVectorStore(),
};

/** A backend of which nothing is known, as one on another server would be. */
function sharedBackend() {
  const inner = new InMemoryStorage();
  const methods = ["get", "put", "delete", "list", "append", "read", "tail", "listLogs"];
  return Object.fromEntries(methods.map((name) => [name, inner[name].bind(inner)]));
}

test("a marker is in no reply, broadcast or database byte, and survives being sent back masked", async () => {
  const database = newDatabase();
  const prepared = [];
  const admin = await startAdmin({
    ...database.open(),
    ...open,
    prepare: async (built) => prepared.push(built),
  });
  const socket = await admin.connect();
  let count = 0;
  const secret = () => `MARKER${count++}x`;
  const model = (more) => ({
    model: "openai/m",
    providerConfig: {
      apiKey: secret(),
      headers: { "X-Key": secret() },
      baseURL: `https://llm.example/v1?key=${secret()}`,
    },
    ...more,
  });
  const blueprint = {
    name: "a",
    ...model({ fallbacks: [model()] }),
    memory: {
      model: model({ fallbacks: [model()] }),
      embedder: model(),
      vectorStore: { url: `https://${secret()}@vectors.example`, apiKey: secret() },
      learnings: {
        embedder: model(),
        vectorStore: { url: `postgres://me:1/#@${secret()}@db.example/x?password=${secret()}` },
      },
    },
  };
  const created = await admin.create("agents", blueprint);
  expect(created.memory.learnings.vectorStore.url).toBe(`postgres://${MASK}@db.example/x?password=${MASK}`);
  expect((await admin.call("PUT", "/agents/a", created)).status).toBe(200);
  expect(prepared.at(-1)).toEqual(blueprint);
  await admin.create("teams", { name: "t", mode: "route", members: ["a"], ...model() });
  await admin.create("workflows", {
    name: "w",
    steps: [{ name: "s", agent: "a" }],
    memory: { model: model() },
  });
  const http = { baseURL: "https://api.example", headers: { Authorization: `Bearer ${secret()}` } };
  await admin.create("toolkit-configs", { toolkitId: "http", instanceName: "api", config: http });
  await admin.call("PATCH", "/agents/a", { providerConfig: { apiKey: secret() } });
  expect((await admin.get("/agents/a/revisions"))[0].changes).toEqual(["providerConfig.apiKey"]);
  await admin.call("POST", "/agents/a/rollback", { to: 1 });
  expect(prepared.findLast(({ name }) => name === "a")).toEqual(blueprint);

  const misplaced = secret();
  for (const [things, body] of [
    ["agents", agent("b", { provider: misplaced, providerConfig: { apiKey: misplaced } })],
    ["agents", agent("b", { providerConfig: { apiKey: "k", baseURL: `https://u:${secret()}@llm.example` } })],
    ["agents", agent("b", { providerConfig: { [secret()]: 1, headers: { a: [secret()] } } })],
    [
      "toolkit-configs",
      { toolkitId: "slack", instanceName: "s", config: { tokn: secret() }, enabled: false },
    ],
    ["toolkit-configs", { toolkitId: "slack", instanceName: "s", config: { token: `${secret()} x` } }],
  ])
    expect((await admin.call("POST", `/${things}`, body)).status).toBe(400);
  for (const things of ["agents", "teams", "workflows", "toolkit-configs"]) await admin.get(`/${things}`);
  await expect.poll(() => socket.events.length).toBe(14);
  expect(JSON.stringify(admin.heard)).not.toContain("MARKER");
  expect(database.bytes()).toContain("llm.example");
  expect(database.bytes()).not.toContain("MARKER");
});

test("a mask does not follow its secret to another destination", async () => {
  const { call, create } = await startAdmin(open);
  const providerConfig = { apiKey: "first-key", headers: { "x-key": "second-key" } };
  const vectorStore = { url: "https://one.example?key=abc", apiKey: "third-key" };
  const saved = await create(
    "agents",
    agent("a", { providerConfig, memory: { embedder: "openai/e", vectorStore } }),
  );
  const both = ["providerConfig.apiKey", "providerConfig.headers.x-key"];
  for (const [patch, paths] of [
    [{ provider: "groq" }, both],
    [{ provider: null, model: "groq/m" }, both],
    [{ providerConfig: { baseURL: "https://other.example" } }, both],
    [{ providerConfig: { headers: { "x-other": MASK } } }, ["providerConfig.headers.x-other"]],
    [
      { fallbacks: [{ model: "groq/m", providerConfig: { apiKey: MASK } }] },
      ["fallbacks.0.providerConfig.apiKey"],
    ],
    [
      { memory: { vectorStore: { url: `https://two.example?key=${MASK}`, apiKey: "new" } } },
      ["memory.vectorStore.url"],
    ],
    [{ memory: { vectorStore: { url: "https://one.example?key=other" } } }, ["memory.vectorStore.apiKey"]],
  ])
    expect(pathsOf(await call("PATCH", "/agents/a", patch))).toEqual(paths);
  expect((await call("POST", "/agents", { ...saved, name: "copy" })).status).toBe(400);
  expect((await call("PATCH", "/agents/a", { model: "gpt-5" })).status).toBe(200);

  await create("toolkit-configs", {
    toolkitId: "github",
    instanceName: "g",
    config: { token: "ghp_secret" },
  });
  for (const patch of [{ config: { baseURL: "https://other.example" } }, { toolkitId: "slack" }])
    expect(pathsOf(await call("PATCH", "/toolkit-configs/g", patch))).toEqual(["config.token"]);
  expect(
    (await call("PATCH", "/toolkit-configs/g", { config: { baseURL: "https://api.github.com" } })).status,
  ).toBe(200);
});

test("reordered fallbacks keep their own keys", async () => {
  const prepared = [];
  const { call, create } = await startAdmin({ prepare: async (built) => prepared.push(built) });
  const fallbacks = ["one", "two"].map((id) => ({
    model: `groq/${id}`,
    providerConfig: { apiKey: `key-${id}` },
  }));
  const saved = await create("agents", agent("a", { fallbacks }));
  await call("PATCH", "/agents/a", { fallbacks: saved.fallbacks.toReversed() });
  expect(prepared.at(-1).fallbacks).toEqual(fallbacks.toReversed());
});

test("with a shared backend and no key, only a secret is refused", async () => {
  const { call, create, get } = await startAdmin({ storage: sharedBackend() });
  await create("agents", agent("plain"));
  const refused = await call("POST", "/agents", agent("a", { providerConfig: { apiKey: "secret" } }));
  expect(refused.body.error.message).toMatch(/^providerConfig.apiKey: .*KEELSON_SECRET_KEY/);
  expect((await get("/status")).canStoreSecrets).toBe(false);
});

test("a rotation seals every revision anew, and a lost key costs only the secrets", async () => {
  const [storage, mock] = [sharedBackend(), await newProvider()];
  const restart = (key, previous = "") => {
    vi.stubEnv("KEELSON_SECRET_KEY", key).stubEnv("KEELSON_PREVIOUS_SECRET_KEYS", previous);
    return startAdmin({ storage });
  };
  const first = await restart(KEY_A);
  await first.create("agents", agent("a", { providerConfig: mock.config("old-key") }));
  await first.call("PATCH", "/agents/a", { providerConfig: { apiKey: "new-key" } });
  await restart(KEY_B, KEY_A);
  const rotated = await restart(KEY_B);
  await rotated.call("POST", "/agents/a/rollback", { to: 1 });
  await rotated.run("agents/a");
  expect(mock.requests[0].apiKey).toBe("old-key");

  const lost = await restart(KEY_A);
  expect(await lost.get("/agents/a")).toMatchObject({
    model: "gpt-4o",
    problem: expect.stringContaining("another key"),
  });
  expect(pathsOf(await lost.call("PATCH", "/agents/a", {}))).toEqual(["providerConfig.apiKey"]);
  await lost.call("PATCH", "/agents/a", { providerConfig: { apiKey: "entered-again" } });
  expect((await lost.run("agents/a")).status).toBe("completed");
});

test("a key is generated once, for its owner alone, and opens its secrets after KEELSON_SECRET_KEY is set", async () => {
  const storage = { path: join(newFolder(), "a.db") };
  const [one, two] = await Promise.all([1, 2].map(() => openSecretBox({ storage, env: {} })));
  const sealed = one.seal("secret", "here");
  expect(two.open(sealed, "here")).toBe("secret");
  expect(statSync(`${storage.path}-key`).mode & 0o777).toBe(0o600);
  const later = await openSecretBox({ storage, env: { KEELSON_SECRET_KEY: KEY_A } });
  expect([later.open(sealed, "here"), later.isCurrent(sealed)]).toEqual(["secret", false]);

  writeFileSync(`${storage.path}-key`, `\uFEFF${KEY_A.toUpperCase()}\r\n`, "utf16le");
  expect((await openSecretBox({ storage, env: {} })).isCurrent(later.seal("", ""))).toBe(true);
  writeFileSync(`${storage.path}-key`, "abc");
  await expect(openSecretBox({ storage, env: {} })).rejects.toThrow(/a\.db-key: .*64 hex/);
  await expect(openSecretBox({ storage, env: { KEELSON_SECRET_KEY: "x" } })).rejects.toThrow(
    /^KEELSON_SECRET_KEY/,
  );
});
