// Has a built checkout of a release write the fixtures. Usage: node write.js CHECKOUT FOLDER
import { ok } from "node:assert";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startPostgres } from "@keelson/test-servers";
import { startMockProvider } from "@keelson/testing";
import { call, configFor, reply, USERS } from "./deployment.js";

const [checkout, target] = process.argv.slice(2).map((path) => resolve(path));
const bin = join(checkout, "apps/server/bin/keelson.js");
const cwd = mkdtempSync(join(tmpdir(), "keelson-release-"));
const mock = await startMockProvider({ reply });
const runs = {};
const replies = [];

// The server's clock is set back, so that the data is old on any machine that opens it.
const CLOCK = `const now = Date.now, back = ${Date.now() - Date.UTC(2025, 0, 15)};
  globalThis.Date = class extends Date {
    static now = () => now() - back;
    constructor(...args) { super(...(args.length ? args : [Date.now()])); }
  };`;

let server;
async function serve(auth) {
  writeFileSync(join(cwd, "keelson.json"), JSON.stringify(configFor(mock, { auth })));
  const args = [
    "--import",
    `data:text/javascript,${encodeURIComponent(CLOCK)}`,
    bin,
    "--config",
    "keelson.json",
    "--port",
    "0",
  ];
  const { host } = new URL(mock.url);
  const env = { MODEL_HOST: host, SLACK_HOST: host, LOG_LEVEL: "warn" };
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => child.kill("SIGKILL"));
  child.once("exit", (code) => ok(!code, "The server failed."));
  const [url] = /http:\S+/.exec(await once(child.stdout, "data"));
  server = { url, stop: (signal) => child.kill(signal) && once(child, "exit") };
}

async function send(user, route, body, more) {
  const answer = await call(server.url, user, route, { body, ...more });
  ok(answer.runId || !answer.error, `${route}: ${JSON.stringify(answer)}`);
  return answer;
}

async function pin(user, path, last) {
  replies.push({ user, path, last, reply: await send(user, `GET ${path}`, undefined, { last }) });
}

async function start(name, user, runnable, sessionId, input, more) {
  const { runId, status } = await send(user, `POST /api/${runnable}/run`, { input, sessionId, ...more });
  runs[name] = { user, runId, sessionId, status };
}

async function pinRun(name) {
  const { user, runId } = runs[name];
  const log = await storage.tail(storageKey("runs", ownerSegment(USERS[user]), runId), 1);
  await pin(user, `/api/runs/${runId}/events`, log[0].position);
}

const calling = (...calls) => `Call: ${JSON.stringify(calls.map(([name, args = {}]) => ({ name, args })))}`;
const SUM = ["calculate", { expression: "6*7" }];
const AWKWARD = 'It\'s "naïve" \\ 100% 日本語 😀\nand\ta NUL: \0.';
const built = (name) => import(join(checkout, "packages", name, "dist/index.js"));
const { ownerSegment, paginate, storageKey } = await built("contracts");
const { SqliteStorage } = await built("memory-sqlite");

await serve(false);
const storage = new SqliteStorage(join(cwd, "keelson.db"));
await start("anonymous", "anonymous", "agents/assistant", "shared", "I am nobody.");
await pinRun("anonymous");
await pin("anonymous", `/api/runs/${runs.anonymous.runId}`);
await pin("anonymous", "/api/sessions/shared");
await server.stop("SIGTERM");

await serve(true);
await start("plain", "ada", "agents/assistant", "shared", AWKWARD);
await start("tool", "ada", "agents/assistant", "shared", calling(SUM));
await start("image", "odd", "agents/assistant", "shared", [
  { type: "text", text: "My parrot is called Kiwi." },
  { type: "image", data: "iVBORw0KGgo=", mediaType: "image/png" },
]);
await start("oddSession", "odd", "agents/assistant", "a/b%c:d", "An odd session.");
for (const word of ["one", "two", "three", "four"])
  await start(word, "ada", "agents/brief", "summarised", word);
await start("team", "ada", "teams/desk", "team", calling(["transfer_to_cashier"]));
await start("learnt", "ada", "agents/archivist", "learnt", "I drink green tea at Acme.");
await start("failed", "ada", "agents/assistant", "failed", "Fail");
await start("beforeApproval", "ada", "agents/cashier", "waits-later", "Good morning.");
await start("approval", "ada", "agents/cashier", "waits-later", calling(SUM));
await start("firstTurnApproval", "odd", "agents/cashier", "waits-first", calling(SUM));
await start("beforeMemberApproval", "ada", "teams/desk", "team-waits", calling(["transfer_to_cashier"]));
await start("memberApproval", "ada", "teams/desk", "team-waits", calling(SUM));
await start("question", "ada", "workflows/review", "review", "tea");
await send("odd", "POST /api/memories", { content: AWKWARD });
await send("ada", "POST /api/memories", { kind: "profile", field: "name", value: "Ada L." });

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: the server fills these in
const providerConfig = {
  baseURL: "http://${MODEL_HOST}/v1",
  apiKey: "first-key",
  headers: { "x-team": "header-secret" },
};
const config = { token: "xoxb-slack-secret", baseURL: "http://${SLACK_HOST}/" };
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: the server fills these in
const clerk = {
  name: "clerk",
  provider: "openai",
  model: "chat",
  tools: ["slack_list_channels"],
  providerConfig,
};
await send("ops", "POST /admin/toolkit-configs", { toolkitId: "slack", instanceName: "slack", config });
await send("ops", "POST /admin/agents", clerk);
await send("ops", "PATCH /admin/agents/clerk", {
  instructions: "Be exact.",
  providerConfig: { apiKey: "second-key" },
});
await send("ops", "POST /admin/teams", { name: "office", mode: "handoff", members: ["clerk"] });
await send("ops", "POST /admin/workflows", { name: "filing", steps: [{ name: "file", agent: "clerk" }] });
// A clean stop waits for the summary and the extraction.
await server.stop("SIGTERM");

await serve(true);
for (const [name, { user, runId }] of Object.entries(runs).slice(1)) {
  await pinRun(name);
  await pin(user, `/api/runs/${runId}`);
}
for (const session of ["shared", "summarised", "team", "learnt"])
  await pin("ada", `/api/sessions/${session}`);
for (const session of ["shared", "a/b%c:d"]) await pin("odd", `/api/sessions/${encodeURIComponent(session)}`);
for (const user of ["ada", "odd"]) {
  for (const path of ["runs", "runs?status=input-required", "sessions", "memories?superseded=true"])
    await pin(user, `/api/${path}`);
}
for (const path of ["agents/clerk", "teams/office", "workflows/filing", "toolkit-configs/slack"]) {
  await pin("ops", `/admin/${path}`);
  await pin("ops", `/admin/${path}/revisions`);
}

writeFileSync(join(cwd, "hang"), "");
const background = true;
await start("killed", "bob", "agents/assistant", "killed", calling(SUM, ["pay"], ["look"]), { background });
await start("queued", "bob", "agents/assistant", "killed", "And then?", { background });
await start("keyed", "bob", "agents/assistant", "keyed", calling(["look"]), {
  background,
  apiKey: "own-key",
});
const calls = join(cwd, "calls");
while (!existsSync(calls) || readFileSync(calls, "utf8").split("\n").length <= 3) await sleep(100);
await sleep(500);
for (const name of ["killed", "queued", "keyed"]) await pinRun(name);
await server.stop("SIGKILL");

// By today's clock the dead process's leases have lapsed. Nothing else may ever do so.
for (const list of [storage.list, storage.listLogs]) {
  for await (const { key, expiresAt } of paginate((page) => list.call(storage, "", page)))
    ok(expiresAt === undefined, `${key} expires`);
}
await storage.close();

mkdirSync(target, { recursive: true });
const keelson = (...args) => execFileSync(process.execPath, [bin, ...args], { cwd, env: {} });
writeFileSync(join(target, "export.jsonl"), keelson("export"));
ok(!existsSync(join(cwd, "keelson.db-wal")));
copyFileSync(join(cwd, "keelson.db"), join(target, "keelson.sqlite"));
copyFileSync(join(cwd, "keelson.db-key"), join(target, "keelson.sqlite-key"));
const lines = (list) => list.map((item) => JSON.stringify(item)).join("\n");
writeFileSync(join(target, "replies.jsonl"), `${lines(replies)}\n`);
writeFileSync(join(target, "runs.json"), `${JSON.stringify(runs, null, 2)}\n`);

const postgres = await startPostgres();
keelson("import", join(target, "export.jsonl"), "--storage", postgres.url);
const dump = execFileSync("pg_dump", ["--no-owner", "--no-privileges", "--inserts", postgres.url], {
  encoding: "utf8",
});
// Comments, psql's own commands and timeouts tie a dump to the version that made it.
const portable = dump.split("\n").filter((line) => !/^(--|\\|SET \w*timeout|$)/.test(line));
writeFileSync(join(target, "postgres.sql"), `${portable.join("\n")}\n`);

await Promise.all([postgres.stop(), mock.close()]);
rmSync(cwd, { recursive: true });
