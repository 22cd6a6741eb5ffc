import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { child, fixture, namesOf, scratch, start, until } from "./set-up.js";

const ps = (...args) => spawnSync("ps", args, { encoding: "utf8" }).stdout.trim();
const living = (pids) => pids.filter((pid) => /^[^Z]/.test(ps("-o", "stat=", "-p", String(pid))));

/** A server that ignores SIGTERM and the end of its stdin, with a child of its own that does too. */
function stubborn(launcher, options = {}) {
  const { config, pids } = child({ stubborn: true, ...options });
  const line = [config.command, ...config.args];
  if (launcher === "sh") return { pids, config: { command: ["sh", "-c", '"$@"; true', "sh", ...line] } };
  const cwd = scratch();
  mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
  writeFileSync(join(cwd, "package.json"), "{}");
  writeFileSync(join(cwd, "node_modules/.bin/stubborn"), '#!/bin/sh\n"$@"; true', { mode: 0o755 });
  const env = { HOME: cwd, npm_config_update_notifier: "false" };
  return { pids, config: { command: ["npx", "--offline", "--no", "--", "stubborn", ...line], cwd, env } };
}

test.each(["npx", "sh"])("closing ends the whole group of a server started through %s", async (launcher) => {
  const { config, pids } = stubborn(launcher);
  const { mcp } = start({ one: config });
  expect(await namesOf(mcp)).toEqual(["act"]);
  expect(living(pids())).toHaveLength(2);
  await mcp.close();
  expect(living(pids())).toEqual([]);
});

test("a group ends when its start times out, fails or is closed, and when its server crashes", async () => {
  const servers = {
    late: stubborn("sh", { delayMs: 50_000 }),
    refusing: stubborn("sh", { refuse: true, delayMs: 50_000 }),
    crashing: stubborn("sh"),
    starting: stubborn("sh", { delayMs: 50_000 }),
  };
  const { mcp, call } = start({
    late: { ...servers.late.config, timeout: 2500 },
    refusing: servers.refusing.config,
    crashing: servers.crashing.config,
  });
  const other = start({ starting: servers.starting.config }).mcp;
  const connecting = other.connect();
  expect((await mcp.connect()).map(({ error }) => error)).toEqual([
    expect.stringContaining("2500 ms"),
    expect.stringContaining("No licence"),
    undefined,
  ]);
  await expect(call("act", { crash: true })).rejects.toThrow("unknown");
  const first = () => Object.values(servers).flatMap(({ pids }) => pids().slice(0, 2));
  await until(() => expect(first()).toHaveLength(8));
  await other.close();
  expect(await connecting).toMatchObject([{ state: "closed" }]);
  await until(() => expect(living(first())).toEqual([]));
});

test.each([
  ["exit", undefined, [7, null]],
  ["throw", undefined, [1, null]],
  ["return", undefined, [0, null]],
  ["wait", "SIGINT", [null, "SIGINT"]],
  ["wait", "SIGTERM", [null, "SIGTERM"]],
  ["wait", "SIGKILL", [null, "SIGKILL"]],
  ["no shell", "SIGKILL", [null, "SIGKILL"]],
  ["handled", "SIGTERM", [5, null]],
])("a group ends with the app, which ends as it would have: %s, %s", async (ending, signal, outcome) => {
  const { config, pids } = stubborn(ending === "wait" && signal === "SIGKILL" ? "npx" : "sh");
  const app = spawn(process.execPath, [fixture("app.js"), JSON.stringify({ one: config }), ending], {
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => app.kill("SIGKILL"));
  const ended = once(app, "close");
  let output = "";
  app.stdout.on("data", (chunk) => {
    output += chunk;
  });
  await until(() => expect(output).toBe("act\n"));
  // To the app's whole group, as a terminal or a process manager sends it.
  if (signal) process.kill(-app.pid, signal);

  expect(await ended).toEqual(outcome);
  expect(output).toBe(ending === "handled" ? "act\nserver:act\n" : "act\n");
  expect(pids()).toHaveLength(2);
  await until(() => expect(living(pids())).toEqual([]));
});

test("the watchdog goes with its server, and no listener is added to the process", async () => {
  const watchdogs = () =>
    ps("-A", "-ww", "-o", "ppid=,args=").match(
      new RegExp(`^ *${process.pid} .*keelson-mcp-watchdog`, "gm"),
    ) ?? [];
  const listeners = () => process.eventNames().map((name) => [name, process.listenerCount(name)]);
  const before = listeners();
  const { mcp } = start({ one: child().config });
  await mcp.connect();
  expect(watchdogs()).toHaveLength(1);
  expect(listeners()).toEqual(before);
  await mcp.close();
  await until(() => expect(watchdogs()).toEqual([]));
});

test("a child gets its own `env` and a few basics, and none of our keys", async () => {
  vi.stubEnv("OPENAI_API_KEY", "ours");
  onTestFinished(() => vi.unstubAllEnvs());
  const directory = scratch();
  const { call } = start({ one: { ...child().config, env: { OWN: "1" } } }, { directory });
  const { env, cwd } = JSON.parse(await call("act", { process: true }));
  expect(env.filter((name) => !/^(HOME|LOGNAME|SHELL|TERM|USER|__CF_.*)$/.test(name)).sort()).toEqual([
    "OWN",
    "PATH",
  ]);
  expect(cwd).toBe(directory);
});

test("megabytes on stderr, and log lines on stdout, do no harm", async () => {
  expect(await start({ one: child({ noisy: true }).config }).call("act")).toBe("server:act");
});

test("a message past the limit fails its call, and the server comes back", async () => {
  const { call } = start({ one: child().config });
  await expect(call("act", { bytes: 33 * 2 ** 20 })).rejects.toThrow("more than 32 MB");
  expect(await call("act")).toBe("server:act");
});

test("a child's last lines explain its failed start, without its secrets", async () => {
  const script = `
    const { KEY, PEM, DB, DEBUG } = process.env;
    console.error("early\\n".repeat(100), process.argv.slice(1).join(" "), PEM.split("\\n")[1], new URL(DB).password);
    process.stderr.write("Bad key " + KEY.slice(0, 4));
    setTimeout(() => { console.error(KEY.slice(4), "at level", DEBUG); process.exit(2); }, 50);`;
  const args = [
    "-e",
    script,
    "--",
    "--token",
    "hunter3",
    "--api-key=hunter4",
    "Authorization: Bearer hunter5",
  ];
  const env = {
    KEY: "hunter2",
    PEM: "-----\nhunter6hunter6\n-----",
    DB: "postgres://me:hunter7@db/app",
    DEBUG: "1",
  };
  const [{ error }] = await start({ one: { command: process.execPath, args, env } }).mcp.connect();
  expect(error).toMatch(
    /^MCP server "one" is down. It exited with code 2.*Bad key \[redacted\] at level 1$/s,
  );
  expect(error).not.toContain("hunter");
  expect(error.split("\n")).toHaveLength(21);
});
