// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the config's own syntax
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parseArguments } from "../src/arguments.js";
import { layerConfig } from "../src/config/resolve.js";
import { folder } from "./keelson.js";

async function load(content, env = {}, flags = {}) {
  const directory = folder({ "keelson.json": content });
  return { directory, ...(await layerConfig({ config: join(directory, "keelson.json"), ...flags }, env)) };
}

const agent = {
  name: "helper",
  model: "openai/gpt-4o",
  instructions: "Café\u00a0— 日本語",
  temperature: 0.5,
  memory: { maxMessages: 8 },
};
const clean = JSON.stringify({ server: { port: 4000, allowAnonymous: false }, agents: [agent] }, null, 2);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", `\uFEFF${clean}`],
  ["UTF-16", utf16(`\uFEFF${clean}`)],
  ["big-endian UTF-16", utf16(`\uFEFF${clean}`).swap16()],
  ["UTF-16 with no mark", utf16(clean)],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["comments", `// My "agents\n${clean.replace("4000,", "4000, /* the port */")}`],
  ["trailing commas", clean.replace(/\n *[}\]]/g, ",$&")],
  ["no-break spaces as indents", clean.replace(/^ +/gm, "\u00a0")],
  ["numbers and booleans in quotes", clean.replace(/4000|0\.5|\b8\b|false/g, '"$&"')],
  ["null for a setting that is not set", clean.replace('"name"', '"description": null, "name"')],
])("a file with %s reads like a clean one", async (_name, content) => {
  const { server, agents } = await load(content);
  expect({ server, agents }).toEqual({
    server: { port: 4000, hostname: "127.0.0.1", allowAnonymous: false },
    agents: [agent],
  });
});

test.each([
  ["", "keelson.json is empty"],
  ["[]", "must be an object"],
  ['{\n  "server": {}\n  "agents": []\n}', "line 3, column 3: malformed JSON: comma expected"],
  ["{“server”: {}}", "curly quote"],
  ["```json\n{}\n```", "this is a Markdown fence"],
  [{ agentCard: { name: " " } }, "agentCard.name: This is empty"],
  ['{"storage": {"url": "sqlite:C:\\data\\x.db"}}', "a backslash in a string must be doubled"],
  ['{"server": {}, "server": {}}', '"server" is given twice'],
  [Buffer.from('{\n"a": "caf\xe9"}', "latin1"), "line 2: this is not UTF-8 text"],
  [`{"a":${"[".repeat(100_000)}`, "deeper than the limit of 64"],
  [{ server: { prot: 1 } }, 'server: Unrecognized key: "prot"'],
  [{ server: { port: 70_000 } }, "server.port: Expected a port"],
  [{ agents: [{ name: "a" }] }, "agents[0].model: This is required"],
  [{ agents: [null] }, "agents[0]: This is required"],
  [{ agents: [agent, agent] }, 'agents[1].name: Two agents are named "helper"'],
  [{ agents: [{ ...agent, memory: { maxMessages: 0 } }] }, "agents[0].memory.maxMessages: "],
  [{ agents: [{ ...agent, memory: { maxMesages: 9 } }] }, 'agents[0].memory: Unrecognized key: "maxMesages"'],
  [{ storage: {} }, "storage: Give either `url` or `module`"],
  [{ retention: { runs: 30 } }, 'retention.runs: Expected a duration such as "90d"'],
  [{ storage: { url: "${DATABASE_URL}" } }, "storage.url: the environment variable DATABASE_URL is not set"],
])("bad file %# is refused with the file and the cause", async (content, message) => {
  const error = await load(content).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).toContain("keelson.json");
});

const broken = (more) => ({ agents: [{ ...agent, ...more }] });

test.each([
  [{ server: { prot: 1 } }, 'server: Unrecognized key: "prot". Did you mean "port"?'],
  [{ port: 1 }, 'Unrecognized key: "port". Did you mean "server.port"?'],
  [{ agent_card: {} }, 'Did you mean "agentCard"?'],
  [{ server: { zebra: 1 } }, "The keys here are: port, hostname, "],
  [
    broken({ systemPrompt: "x" }),
    'agents[0]: Unrecognized key: "systemPrompt". Did you mean "instructions"?',
  ],
  [broken({ apiKey: "x" }), 'Did you mean "providerConfig.apiKey"?'],
  [broken({ memory: { maxMesages: 9 } }), 'Did you mean "maxMessages"?'],
  [broken({ tools: "calculate" }), "agents[0].tools: Expected a list"],
  [
    broken({ reasoning: "hihg" }),
    'agents[0].reasoning: Expected one of "none", "low", "medium", "high". Did you mean "high"?',
  ],
  [{ agentCard: { protocolVersion: "2.0" } }, 'agentCard.protocolVersion: Expected "0.3.0" or "1.0"'],
  [{ auth: {} }, "auth: Give `tokens`, `jwt` or both"],
  [{ storage: { url: "${DATABSE_URL}" } }, 'Did you mean "DATABASE_URL"?'],
  [{ opencode: { baseURL: "http://127.0.0.1:1" } }, 'Did you mean "baseUrl"?'],
  [{ copilot: { workspce: "." } }, 'Did you mean "workspace"?'],
])("the mistake in %j comes with a suggestion", async (content, message) => {
  await expect(load(content, { DATABASE_URL: "x" })).rejects.toThrow(message);
});

test.each([
  ["agentCard", "name", "AGENT_NAME", ["File", "Env", "Flag"], ["--agent-name", "Flag"]],
  ["agentCard", "description", "AGENT_DESCRIPTION", ["File", "Env", "Flag"], ["--agent-description=Flag"]],
  ["logging", "level", "LOG_LEVEL", ["debug", "warn", "error"], ["--log-level", "ERROR"]],
  [
    "server",
    "streamArtifacts",
    "STREAM_ARTIFACTS",
    [false, true, false],
    ["--stream-artifacts", "--no-stream-artifacts"],
  ],
  ["server", "streamArtifacts", "STREAM_ARTIFACTS", [true, false, true], ["--stream-artifacts"]],
])("%s.%s is layered with %s and its flag", async (section, key, variable, values, args) => {
  const [file, env] = [{ [section]: { [key]: values[0] } }, { [variable]: String(values[1]) }];
  const configs = await Promise.all([
    load(file),
    load(file, env),
    load(file, env, parseArguments(args).flags),
  ]);
  expect(configs.map((config) => config[section][key])).toEqual(values);
});

test("variables may be spelled as other programs take them", async () => {
  const { server, logging } = await load({}, { LOG_LEVEL: "WARNING", STREAM_ARTIFACTS: "1" });
  expect([logging.level, server.streamArtifacts]).toEqual(["warn", true]);
  await expect(load({}, { LOG_LEVEL: "inof" })).rejects.toThrow(/^LOG_LEVEL: .*Did you mean "info"/);
});

test("a file that cannot be read is named", async () => {
  await expect(layerConfig({ config: "missing.json" }, {})).rejects.toThrow(
    "Cannot read missing.json: there is no such file",
  );
});

test("a variable's value is used as it is, and $${…} stays text", async () => {
  const { agents, server } = await load(
    { server: { port: "${P}" }, agents: [{ ...agent, instructions: "${A} $${A}" }] },
    { P: "8080", A: '"$& ${P}' },
  );
  expect([server.port, agents[0].instructions]).toEqual([8080, '"$& ${P} ${A}']);
});

test("flags win over the environment, which wins over the file", async () => {
  const file = { server: { port: 1 } };
  const ports = [
    load({}),
    load(file, { PORT: "" }),
    load(file, { PORT: "2" }),
    load(file, { PORT: "x" }, { port: "3" }),
  ];
  expect((await Promise.all(ports)).map(({ server }) => server.port)).toEqual([3000, 1, 2, 3]);
  await expect(load(file, { PORT: "x" })).rejects.toThrow("PORT: port: Expected a port");
});

test("HOSTNAME is the bind address unless it is the machine's own name", async () => {
  expect((await load({}, { HOSTNAME: hostname() })).server.hostname).toBe("127.0.0.1");
  expect((await load({}, { HOSTNAME: "127.0.0.2" })).server.hostname).toBe("127.0.0.2");
});

test("a path in the file is relative to the file, and one in a flag to the working folder", async () => {
  const { storage, directory } = await load({});
  expect(storage).toEqual({ url: "sqlite:./keelson.db", directory });
  expect((await load({}, {}, { storage: "sqlite:x.db" })).storage.directory).toBe(resolve());
});
