import { readFileSync } from "node:fs";
import { join } from "node:path";
import { keyFamilies } from "@keelson/contracts";
import { InMemoryStorage, StoredGraphStore } from "@keelson/memory";
import { SqliteStorage, SqliteVectorStore } from "@keelson/memory-sqlite";
import { canRun, startPostgres } from "@keelson/test-servers";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { isDeclared } from "../../../.config/declared-keys.js";
import { loadKeyFamilies } from "../src/key-families.js";
import { folder, mockProvider, run, serve, troubleIn } from "./keelson.js";
import { call, configFor, reply } from "./releases/deployment.js";

const root = join(import.meta.dirname, "../../..");
const built = (name) => JSON.stringify(join(root, "packages", name, "dist/index.js"));
const CONFIG = ["--config", "keelson.json"];
const SUM = 'Call: [{ "name": "calculate", "args": { "expression": "6*7" } }]';

beforeAll(loadKeyFamilies);

test("the layout in the docs is that of the declarations", async () => {
  const rowOf = ({ pattern, kind, holds, exported = true, retention = "" }) => {
    const cells = [`\`${pattern}\``, kind, holds, exported && kind !== "lease" ? "yes" : "no", retention];
    return `| ${cells.join(" | ")} |`.replaceAll("  ", " ");
  };
  const [, section] = readFileSync(join(root, "docs/storage.md"), "utf8").split("## Stored layout");
  const rows = section
    .split("\n## ")[0]
    .split("\n")
    .filter((line) => line.startsWith("| `"));
  expect(rows.join("\n")).toBe(keyFamilies().map(rowOf).sort().join("\n"));
});

test("the check that every test file has notices a key that is not declared", async () => {
  // An owner that is no owner's segment makes a key that `forget` would never find.
  await new StoredGraphStore({ storage: new InMemoryStorage() }).add("ada", {
    id: "1",
    from: "a",
    relation: "is",
    to: "a",
  });
  expect(globalThis.undeclaredKeys.splice(0)).toEqual([expect.stringMatching(/^put graph\/ada\//)]);
  const wrong = [
    "notes/user:ada/1/",
    "memories/user:ada/1/2/",
    "memories/user:ada/1",
    "sessions/user:ada/s/",
  ];
  expect(wrong.filter((key) => isDeclared("put", key))).toEqual([]);
});

/** A server on which Ada, who has no organisation, has used everything that stores. "acme" is Ada in one. */
async function deploy(files, storage) {
  const mock = await mockProvider({ reply });
  const config = configFor(mock, { auth: true });
  config.auth.tokens.push({ token: "acme-token", userId: "ada", orgId: "acme", admin: true });
  config.agents[0].memory.embedder = {
    model: "openai/text-embedding-3-small",
    providerConfig: config.agents[0].providerConfig,
  };
  const more = {
    storage,
    retention: { sessions: "30d", runs: "30d" },
    pushNotifications: { allowedPrivateHosts: ["127.0.0.1"] },
  };
  const cwd = folder({ ...files, "keelson.json": { ...config, ...more } });
  const env = { KEELSON_SECRET_KEY: "a".repeat(64) };
  const server = await serve(CONFIG, { cwd, env });
  const send = (user, route, body = undefined, headers = {}) =>
    call(server.url, user, route, { body, headers: { authorization: `Bearer ${user}-token`, ...headers } });

  const start = (name, input, sessionId) =>
    send("ada", `POST /api/${name}/run`, { input, sessionId }, { "idempotency-key": sessionId + input });
  await start("agents/archivist", "I drink green tea at Acme.", "learnt");
  for (const word of ["one", "two", "three"]) await start("agents/brief", word, "summarised");
  await start("teams/desk", 'Call: [{ "name": "transfer_to_cashier" }]', "team");
  await start("workflows/review", "tea", "review");
  const waiting = await start("agents/cashier", SUM, "waits");
  const webhook = await send("ada", "POST /a2a/jsonrpc", {
    jsonrpc: "2.0",
    id: 1,
    method: "tasks/pushNotificationConfig/set",
    params: { taskId: waiting.runId, pushNotificationConfig: { url: `${mock.url}/hook` } },
  });
  expect(webhook.error).toBeUndefined();
  const clerk = { name: "clerk", provider: "openai", model: "chat", providerConfig: { apiKey: "secret" } };
  await send("ops", "POST /admin/agents", clerk);
  await expect.poll(async () => (await send("ada", "GET /api/memories")).memories).toHaveLength(7);
  await expect
    .poll(() => send("ada", "GET /api/memories/export").then(JSON.stringify))
    .toContain("counted up");
  await send("ada", "GET /api/memories/search?q=tea");
  await send("ada", "PATCH /api/sessions/learnt", { title: "Tea" });

  const command = (...args) => run([...args, ...CONFIG], { cwd, env });
  const keysOf = async (owner) => {
    const lines = (await command("export")).stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    return [...new Set(lines.map(({ key }) => key))].filter((key) => key?.includes(`/${owner}/`));
  };
  return { server, mock, cwd, send, waiting, command, keysOf };
}

test("a server writes declared keys only, and a storage module's own family is moved and forgotten", async () => {
  const module = `import { appendFileSync } from "node:fs";
    import { defineKeyFamily } from ${built("contracts")};
    import { SqliteStorage } from ${built("memory-sqlite")};
    defineKeyFamily({ pattern: "notes/<owner>/<id>/", kind: "record", holds: "A note" });
    const storage = new SqliteStorage("keelson.db");
    for (const method of ["put", "append"]) {
      const write = storage[method].bind(storage);
      storage[method] = (...args) => (appendFileSync("writes", method + " " + args[0] + "\\n"), write(...args));
    }
    export default storage;`;
  const { server, cwd, command, keysOf } = await deploy({ "mine.mjs": module }, { module: "./mine.mjs" });
  const writes = readFileSync(join(cwd, "writes"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
  expect(writes.filter(([method, key]) => !isDeclared(method, key))).toEqual([]);
  // The tests of the packages that store these have the check on an InMemoryStorage.
  const unwritten = keyFamilies().filter(({ name }) => !writes.some(([, key]) => key.startsWith(`${name}/`)));
  const elsewhere = [
    "admin-token",
    "backend-sessions",
    "backend-turns",
    "extraction-locks",
    "run-index-nodes",
    "scratchpads",
    "sweep",
  ];
  expect(unwritten.map(({ name }) => name).filter((name) => !elsewhere.includes(name))).toEqual([]);

  const storage = new SqliteStorage(join(cwd, "keelson.db"));
  onTestFinished(() => storage.close());
  for (const family of ["notes", "unknown"]) await storage.put(`${family}/user:ada/1/`, "Mine");
  expect((await command("move-user", "ada", "--org", "acme")).code).toBe(0);
  expect(await keysOf("user:ada")).toEqual(["unknown/user:ada/1/"]);
  expect(await keysOf("org4:acme:user:ada")).toContain("notes/org4:acme:user:ada/1/");

  const headers = { authorization: "Bearer acme-token" };
  expect((await fetch(`${server.url}/api/memories`, { method: "DELETE", headers })).status).toBe(204);
  const left = await Promise.all([storage.list("", { limit: 999 }), storage.listLogs("", { limit: 999 })]);
  expect(
    left
      .flat()
      .map(({ key }) => key)
      .filter((key) => key.includes("ada")),
  ).toEqual(["unknown/user:ada/1/"]);
});

describe.each(["sqlite", "postgres"])("keelson move-user on %s", (backend) => {
  test.skipIf(backend === "postgres" && !canRun("postgres"))(
    "moves a user beside a running server",
    async () => {
      const database = backend === "postgres" ? await startPostgres() : undefined;
      if (database) onTestFinished(database.stop);
      const { server, mock, cwd, send, waiting, command, keysOf } = await deploy(
        {},
        { url: database?.url ?? "sqlite:keelson.db" },
      );
      const move = () => command("move-user", "ada", "--org", "acme");
      const paths = ["sessions", "sessions/summarised", "runs", "runs?status=input-required", "memories"];
      const seenBy = (user) => Promise.all(paths.map((path) => send(user, `GET /api/${path}`)));
      const found = async (user) => (await send(user, "GET /api/memories/search?q=green+tea")).results;
      const unseen = await seenBy("acme");

      const before = mock.requests.length;
      mock.enqueue({ text: "Slow", hang: true });
      const slow = send("ada", "POST /api/agents/cashier/run", { input: "Wait", sessionId: "slow" });
      await mock.received(before + 1);
      expect(await move()).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("is queued or executing"),
      });
      mock.release();
      await slow;

      await send("acme", "POST /api/agents/cashier/run", { input: "Mine", sessionId: "slow" });
      expect(await move()).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("org4:acme:user:ada/slow/"),
      });
      await fetch(`${server.url}/api/sessions/slow`, {
        method: "DELETE",
        headers: { authorization: "Bearer acme-token" },
      });
      expect(await found("acme")).toEqual([]);

      const seen = await seenBy("ada");
      expect(await move()).toMatchObject({
        code: 0,
        stderr: expect.stringMatching(/^Moved \d+ records and logs/),
      });
      expect(await keysOf("user:ada")).toEqual([]);
      expect(await seenBy("acme")).toEqual(seen);
      expect(await seenBy("ada")).toEqual(unseen);
      expect(await found("ada")).toEqual([]);
      expect(await found("acme")).toContainEqual(
        expect.objectContaining({ content: "User drinks green tea" }),
      );
      expect(await send("ops", "GET /admin/users")).toContainEqual({ userId: "ada", orgId: "acme" });
      await send("acme", "PATCH /admin/agents/clerk", { description: "Files things" });
      const revisions = await send("ops", "GET /admin/agents/clerk/revisions");
      expect(revisions.map(({ by, byOrgId }) => [by, byOrgId])).toEqual([
        ["ada", "acme"],
        ["ops", undefined],
      ]);
      const answer = `POST /api/runs/${waiting.runId}/requests/${waiting.requests[0].id}`;
      expect((await send("ada", answer, { approved: true })).error.code).toBe("not_found");
      expect(await send("acme", answer, { approved: true })).toMatchObject({
        status: "completed",
        text: "Results: 42",
      });
      expect((await move()).stderr).toContain("nothing was moved");

      if (!database) {
        const vectors = new SqliteVectorStore(join(cwd, "keelson.db"));
        const owners = new Set();
        for await (const { owner } of vectors.scan()) owners.add(owner);
        await vectors.close();
        expect([...owners]).toEqual(["org4:acme:user:ada"]);
      }
      const trouble = troubleIn((await server.stop("SIGTERM")).stderr);
      expect(trouble.filter((entry) => !/webhook|notification/i.test(JSON.stringify(entry)))).toEqual([]);
    },
  );
});

test.each([
  [["ada"], "Name the user and the organisation"],
  [["--org", "acme"], "Name the user and the organisation"],
  [["ada", "--org", "acme"], "There is no database at"],
])("keelson move-user %j is refused", async (args, message) => {
  expect(await run(["move-user", ...args])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});
