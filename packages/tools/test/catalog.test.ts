import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { inspect } from "node:util";
import { toolJsonSchema } from "@keelson/contracts";
import { expect, test } from "vitest";
import {
  CalculatorToolkit,
  calculate,
  collectToolkitTools,
  DuckDuckGoToolkit,
  GitHubToolkit,
  Toolkit,
  toolkitCatalog,
} from "../src/index.js";
import { call, folderWith, serve } from "./setup.js";

const SECRET = "ghp_marker0123456789";
const here = (...path) => join(import.meta.dirname, "..", ...path);

function everyToolkit(more = {}) {
  const configs = {
    calculator: {},
    duckduckgo: {},
    github: { token: SECRET, ...more },
    slack: { token: SECRET, ...more },
    filesystem: { root: folderWith(), ...more },
    http: { baseURL: "http://api.test", headers: { authorization: SECRET }, ...more },
  };
  return Object.entries(configs).map(([id, config]) => toolkitCatalog.create(id, config));
}

test("the catalog is plain JSON that marks secret and privileged fields", () => {
  const list = toolkitCatalog.list();
  expect(JSON.parse(JSON.stringify(list))).toStrictEqual(list);
  expect(list.map(({ id }) => id)).toEqual(everyToolkit().map(({ name }) => name));
  const marked = (flag) =>
    list.flatMap(({ id, configFields }) =>
      configFields.filter((field) => field[flag]).map(({ name }) => `${id}.${name}`),
    );
  expect(marked("secret")).toEqual(["github.token", "slack.token", "http.headers"]);
  expect(marked("required")).toEqual(["github.token", "slack.token", "filesystem.root"]);
  expect(marked("privileged")).toEqual(
    expect.arrayContaining(["filesystem.root", "http.allowPrivate", "github.baseURL"]),
  );
  expect(toolkitCatalog.get("github").requiresCredentials).toBe(true);
  expect(toolkitCatalog.get("constructor")).toBeUndefined();
});

test("config may quote numbers and booleans, leave fields blank, and give a relative path", async () => {
  const directory = folderWith({ "notes/a.txt": "12345", "notes/b.txt": "123456" });
  const files = toolkitCatalog.create(
    "filesystem",
    { root: "./notes", maxFileBytes: " 5", prefix: "", writes: null },
    { directory },
  );
  expect(await call(files, "fs_read_file", { path: "a.txt" })).toEqual({ text: "12345" });
  await expect(call(files, "fs_read_file", { path: "b.txt" })).rejects.toThrow("limit of 5 bytes");

  const { url } = await serve(() => ({ body: "hi" }));
  const fetchWith = (config) => call(toolkitCatalog.create("http", config), "http_fetch", { url });
  expect((await fetchWith({ allowPrivate: "True" })).text).toBe("hi");
  expect((await fetchWith({ allowedPrivateHosts: "wiki.test, 127.0.0.1" })).text).toBe("hi");
  await expect(fetchWith({ allowPrivate: "false" })).rejects.toThrow("private");
});

test.each([
  ["githb", {}, 'no toolkit "githb". The toolkits are: calculator,'],
  ["github", {}, "token: Required"],
  ["github", SECRET, "expected object"],
  ["github", { tokn: SECRET }, 'Unknown option "tokn". The options are: token, writes'],
  ["github", { token: "t", [SECRET]: true }, "name withheld"],
  ["github", { token: `${SECRET}\nx` }, "token: Expected the token alone"],
  ["github", { token: "t", baseURL: SECRET }, "baseURL: Expected an http"],
  ["github", { token: "t", baseURL: `https://me:${SECRET}@git.test` }, "Leave the user name"],
  ["slack", { token: "t", writes: SECRET }, '"ask"|"allow"|"off"'],
  ["slack", { token: "t", timeoutMs: "soon" }, "timeoutMs: Expected a whole number"],
  ["calculator", { precision: 2 }, "The options are: none"],
  ["filesystem", { root: "" }, "root: Required"],
  ["http", { headers: { authorization: SECRET } }, "Set baseURL too"],
  ["http", { baseURL: "http://api.test", headers: { [`Bearer ${SECRET}`]: "" } }, "Expected header names"],
  ["http", { allowedHosts: ["https://api.test"] }, "allowedHosts[0]: Expected a host name"],
  ["http", { resolver: "x" }, 'Unknown option "resolver"'],
])("bad config %# for %s names its cause and no secret", (id, config, message) => {
  const create = () => toolkitCatalog.create(id, config);
  expect(create).toThrow(message);
  expect(create).toThrow(
    expect.objectContaining({ code: "invalid_config", message: expect.not.stringContaining(SECRET) }),
  );
});

test("every tool that changes something asks first, unless told otherwise", () => {
  const tools = (more) => Object.values(collectToolkitTools(everyToolkit(more)));
  const asking = tools()
    .filter((tool) => tool.needsApproval)
    .map(({ name }) => name);
  expect(asking).toEqual([
    "github_create_branch",
    "github_write_file",
    "github_create_issue",
    "github_update_issue",
    "github_add_comment",
    "github_create_pull_request",
    "slack_send_message",
    "slack_add_reaction",
    "fs_write_file",
    "fs_edit_file",
    "http_request",
  ]);
  expect(tools({ writes: "allow" }).map((tool) => Boolean(tool.needsApproval))).toEqual(
    tools().map(() => false),
  );
  expect(tools({ writes: "off" }).map(({ name }) => name)).toEqual(
    tools()
      .map(({ name }) => name)
      .filter((name) => !asking.includes(name)),
  );
});

test("every tool has a portable name under the longest prefix, and no toolkit prints its secret", () => {
  const toolkits = everyToolkit({ prefix: "p".repeat(24) });
  const schemas = Object.values(collectToolkitTools(toolkits)).map(toolJsonSchema);
  expect(inspect([toolkits, schemas], { depth: 20, showHidden: true })).not.toContain(SECRET);
});

test("tools are collected by name, and a clash names both toolkits", () => {
  class Maths extends Toolkit {
    name = "maths";
    getTools = () => [calculate];
  }
  const tools = collectToolkitTools([new CalculatorToolkit(), new DuckDuckGoToolkit()]);
  expect(Object.keys(tools)).toEqual(["calculate", "duckduckgo_search"]);
  expect(Object.keys(toolJsonSchema(tools.duckduckgo_search).properties)).toEqual(["query", "maxResults"]);
  expect(() => collectToolkitTools([new CalculatorToolkit(), new Maths()])).toThrow(
    /"calculator".*"maths".*"calculate"/,
  );
  expect(collectToolkitTools([new GitHubToolkit(), new GitHubToolkit({ prefix: "work_" })])).toHaveProperty(
    "work_github_get_issue",
  );
});

test("without the optional clients the package loads, and their tools name the install command", async () => {
  const { url } = await serve(() => ({ json: {} }));
  const cwd = folderWith({ "package.json": '{"type":"module"}' });
  cpSync(here("dist"), join(cwd, "dist"), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync(here("package.json"), "utf8")).dependencies)) {
    mkdirSync(dirname(join(cwd, "node_modules", name)), { recursive: true });
    symlinkSync(here("node_modules", name), join(cwd, "node_modules", name));
  }
  const program = `import { toolkitCatalog } from "./dist/index.js";
    for (const id of ["github", "slack"]) {
      const [tool] = toolkitCatalog.create(id, { token: "t", baseURL: "${url}", timeoutMs: 500 }).getTools();
      await tool.execute({}, { signal: new AbortController().signal }).catch((error) => console.log(error.code, error.message));
    }`;
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd, encoding: "utf8" }),
  ).toMatch(
    /^missing_dependency .*npm install @octokit\/request\nmissing_dependency .*npm install @slack\/web-api\n$/,
  );
  const declarations = readdirSync(here("dist"), { recursive: true }).filter((file) =>
    file.endsWith(".d.ts"),
  );
  expect(
    declarations.filter((file) => /"@(octokit|slack)\//.test(readFileSync(here("dist", file), "utf8"))),
  ).toEqual([]);
});
