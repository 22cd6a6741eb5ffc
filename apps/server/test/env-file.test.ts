// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the config's own syntax
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadEnvFile, parseEnv } from "../src/config/env-file.js";
import { folder, mockProvider, run, serve } from "./keelson.js";

const clean = "# Keys\nTOKEN=a#b=c\nNAME=Café Ünï\n";

test.each([
  ["nothing odd", clean],
  ["a byte-order mark", `\uFEFF${clean}`],
  ["UTF-16", Buffer.from(`\uFEFF${clean}`, "utf16le")],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["export, spaces and comments", "export TOKEN = a#b=c # mine\n\n\u00a0NAME=\tCafé Ünï  "],
  ["quotes", "TOKEN=\"a#b=c\" # mine\nNAME='Café Ünï'"],
  ["a name twice, and one alone", `NAME=Old\nPASSED_THROUGH\n${clean}`],
])("a .env with %s reads like a clean one", async (_name, content) => {
  const env = {};
  await loadEnvFile(folder({ ".env": content }), env);
  expect(env).toEqual({ TOKEN: "a#b=c", NAME: "Café Ünï" });
});

test("a quoted value may span lines, and nothing in a value is expanded", () => {
  const values = parseEnv('A="one\ntwo\\n\\"3\\""\nB=\'C:\\new\'\nC=${A}\nD= # none', ".env");
  expect(Object.fromEntries(values)).toEqual({ A: 'one\ntwo\n"3"', B: "C:\\new", C: "${A}", D: "" });
});

test.each([
  ["A=1\nsk-hunter2", "line 2: expected NAME=value"],
  ['A="hunter2\nB=2', "line 1: the quote of A is not closed"],
  ["A=“hunter2”", "line 1: A is in curly quotes"],
])("%j is refused with its line and no value", (text, message) => {
  expect(() => parseEnv(text, ".env")).toThrow(message);
  expect(() => parseEnv(text, ".env")).not.toThrow("hunter2");
});

test("the .env beside the config reaches the provider and the config, and the real environment wins", async () => {
  const mock = await mockProvider({ reply: () => "Hi." });
  const home = folder({
    "k.json": { agentCard: { name: "${WHO}" } },
    ".env": `OPENAI_API_KEY=from-env-file\nOPENAI_BASE_URL=${mock.baseURL.openai}\nWHO=Beside\nAGENT_DESCRIPTION=File`,
  });
  const options = { cwd: folder({ ".env": "WHO=Working" }), env: { AGENT_DESCRIPTION: "Real" } };
  const server = await serve(["--agent-json", join(home, "k.json")], options);
  await server.ask("Hello");
  expect(mock.requests[0].apiKey).toBe("from-env-file");
  expect((await server.call("/.well-known/agent-card.json")).body).toMatchObject({
    name: "Beside",
    description: "Real",
  });
});

test("with none beside the config, the working folder's is read, and a folder named .env is not one", async () => {
  const home = folder({ "k.json": { agents: [{ name: "${WHO}", model: "auto" }] } });
  mkdirSync(join(home, ".env"));
  const { stdout } = await run(["check", join(home, "k.json")], {
    cwd: folder({ ".env": "WHO=Working\nOPENCODE_URL=x" }),
  });
  expect(stdout).toContain("Working (demo/rules)");
  expect(stdout).toContain("OPENCODE_URL has no effect, as the config has no `opencode` section");
});

test(".env.example sets nothing as it is, and is valid with every line switched on", async () => {
  const example = readFileSync(join(import.meta.dirname, "../.env.example"), "utf8");
  expect(parseEnv(example, "").size).toBe(0);
  const { stdout } = await run(["check"], {
    cwd: folder({ ".env": example.replace(/^# (?=[A-Z_]+=)/gm, "") }),
  });
  expect(stdout).toContain("assistant (anthropic/claude-haiku-4-5)");
});
