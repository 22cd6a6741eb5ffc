import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { InMemoryStorage } from "@keelson/memory";
import { expect, onTestFinished, test } from "vitest";
import { createA2AServer, resolveConfig } from "../src/index.js";
import { agentOn, folder, mockProvider } from "./keelson.js";

const FILE_SERVER = createRequire(import.meta.url).resolve(
  "@modelcontextprotocol/server-filesystem/dist/index.js",
);
const quiet = { server: { port: 0 }, storage: { url: "memory:" }, logging: { level: "silent" } };

test.each(["await close()", "server.close()"])(
  "a program prints no banner, keeps its signals, and ends by itself after %s",
  async (ending) => {
    const mock = await mockProvider({ reply: () => "Hi." });
    const config = {
      mcp: { files: { command: process.execPath, args: [FILE_SERVER, "."] } },
      agents: [{ ...agentOn(mock), tools: ["mcp:files"] }],
      rateLimits: { perCaller: { requests: 9, windowMs: 3_600_000 } },
      retention: { runs: "1d" },
    };
    const program = `
    import { createA2AServer, resolveConfig } from "@keelson/server";
    const config = await resolveConfig({ configPath: process.argv[1], port: 0, logLevel: "warn" });
    const { server, url, close } = await createA2AServer(config);
    const headers = { "content-type": "application/json" };
    const reply = await fetch(url + "/api/agents/assistant/run", { method: "POST", headers, body: '{"input":"Hello"}' });
    console.log((await reply.json()).text, process.listenerCount("SIGINT") + process.listenerCount("SIGTERM"));
    ${ending};
    setTimeout(() => process.exit(7), 15_000).unref();`;
    const args = ["--input-type=module", "-e", program, join(folder({ "k.json": config }), "k.json")];
    const { stdout } = await promisify(execFile)(process.execPath, args, {
      cwd: join(import.meta.dirname, ".."),
      env: {},
    });
    expect(stdout).toBe("Hi. 0\n");
  },
);

test("an object serves with no file, and its instances are passed on whole", async () => {
  const directory = folder({ "mine.mjs": "export default ({ storage }) => storage;" });
  const storage = new InMemoryStorage();
  const config = {
    ...quiet,
    storage: { module: "./mine.mjs", options: { storage } },
    agentCard: { name: "Inline" },
  };
  const { server, url, close } = await createA2AServer(await resolveConfig({ config, directory }));
  onTestFinished(close);
  expect((await (await fetch(`${url}/.well-known/agent-card.json`)).json()).name).toBe("Inline");
  const body = '{"input":"1+1"}';
  await fetch(`${url}/api/agents/assistant/run`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  expect(await storage.listLogs("sessions/", { limit: 9 })).toHaveLength(1);
  await Promise.all([close(), close()]);
  expect(server.listening).toBe(false);
});

test("a start that fails rejects, and closes what it had opened", async () => {
  const first = await createA2AServer(quiet);
  onTestFinished(first.close);
  const directory = folder({ "mine.mjs": "export default ({ storage }) => storage;" });
  let closed = 0;
  const storage = Object.assign(new InMemoryStorage(), { close: async () => closed++ });
  const config = { ...quiet, storage: { module: "./mine.mjs", options: { storage } } };
  const taken = await resolveConfig({ config, directory, port: first.server.address().port });
  await expect(createA2AServer(taken)).rejects.toThrow("already in use");
  expect(closed).toBe(1);
});

test.each([
  [() => resolveConfig({ configpath: "k.json" }), 'Did you mean "configPath"?'],
  [() => resolveConfig({ agents: [] }), "go inside `config`"],
  [() => resolveConfig("k.json"), "give an object"],
  [() => resolveConfig({ configPath: "k.json", config: {} }), "give either"],
  [() => createA2AServer(resolveConfig({ config: quiet })), "await resolveConfig"],
  [
    () => createA2AServer({ ...quiet, agnets: [] }),
    'config: Unrecognized key: "agnets". Did you mean "agents"?',
  ],
])("misuse %# is explained", async (misuse, message) => {
  await expect(misuse()).rejects.toThrow(message);
});

test("a server's middleware goes around its agents, and knows the caller from the config's token", async () => {
  const caller = { userId: "sam", orgId: "acme", roles: ["staff"], locals: { plan: "pro" } };
  const input = ({ context: { userId, orgId, roles, locals } }) => ({
    answer: JSON.stringify({ userId, orgId, roles, locals }),
  });
  const config = { ...quiet, auth: { tokens: [{ token: "sams-token", ...caller }] } };
  const { url, close } = await createA2AServer(config, { middleware: [{ name: "who", input }] });
  onTestFinished(close);
  const headers = { authorization: "Bearer sams-token", "content-type": "application/json" };
  const reply = await fetch(`${url}/api/agents/assistant/run`, {
    method: "POST",
    headers,
    body: '{"input":"Hi"}',
  });
  expect(JSON.parse((await reply.json()).text)).toEqual(caller);
  const me = await (await fetch(`${url}/api/me`, { headers })).json();
  expect(me).toEqual({ userId: "sam", orgId: "acme", roles: ["staff"], admin: false });
});
