import { resolve } from "node:path";
import { expect, test } from "vitest";
import { McpClients, parseMcpConfig } from "../src/index.js";

const url = "https://tools.test/mcp";
const parse = (server, options?) => parseMcpConfig({ one: server }, options).one;

test.each([
  {
    type: "local",
    command: ["npx", "-y", "files"],
    environment: { PORT: "80" },
    enabled: true,
    timeout: 900,
  },
  {
    type: "stdio",
    command: "npx",
    args: ["-y", "files"],
    env: { PORT: "80" },
    timeout: "900",
    enabled: "true",
  },
  {
    command: ["npx ", "-y"],
    args: ["files"],
    env: { PORT: 80 },
    disabled: "False",
    timeout: " 900",
    tools: ["*"],
  },
  { type: "STDIO", command: "npx", args: ["-y", "files"], env: { PORT: 80 }, timeout: 900, autoApprove: [] },
])("every spelling of a child gives one form: %j", (server) => {
  const one = {
    type: "stdio",
    command: "npx",
    args: ["-y", "files"],
    env: { PORT: "80" },
    enabled: true,
    timeout: 900,
  };
  expect(parseMcpConfig({ one: server })).toStrictEqual({ one });
  expect(parseMcpConfig({ mcpServers: { one: server }, theme: "dark" })).toStrictEqual({ one });
});

test.each([
  [undefined, "remote"],
  ["remote", "remote"],
  ["http", "http"],
  ["streamable-http", "http"],
  ["streamableHttp", "http"],
  ["sse", "sse"],
])("the type %s is %s", (type, expected) => {
  expect(parse({ type, url: ` ${url}\n` })).toStrictEqual({
    type: expected,
    url,
    headers: {},
    enabled: true,
  });
});

test("a client secret means the client-credentials grant", () => {
  const oauthOf = (oauth) => parse({ url, oauth }).oauth;
  expect(oauthOf({ clientId: 7, clientSecret: "s", scope: ["read", "write"] })).toStrictEqual({
    grant: "client_credentials",
    clientId: "7",
    clientSecret: "s",
    scope: "read write",
  });
  expect([{}, true, "false"].map(oauthOf)).toEqual([
    { grant: "authorization_code" },
    { grant: "authorization_code" },
    false,
  ]);
});

test("a child works in the directory, or relative to it", () => {
  const directory = resolve("/srv/app");
  expect(parse({ command: "a" }, { directory }).cwd).toBe(directory);
  expect(parse({ command: "a", cwd: "tools" }, { directory }).cwd).toBe(resolve("/srv/app/tools"));
});

test("the result parses to itself, wherever that is done", () => {
  const once = parseMcpConfig(
    {
      a: { command: "a", cwd: "x", disabled: true, prefix: "true", tools: "read" },
      b: { url, headers: { "X-Key": "k\n" }, oauth: { clientId: "a", clientSecret: "b", scope: "x y" } },
      c: { url, oauth: false },
    },
    { directory: "app" },
  );
  expect(parseMcpConfig(once, { directory: "elsewhere" })).toStrictEqual(once);
});

test.each([
  ["hunter2", "expected an object"],
  [{}, "`command` or a `url`"],
  [{ command: "a", url }, "not both"],
  [{ type: "hunter2", url }, "type:"],
  [{ type: "stdio" }, "command:"],
  [{ command: [] }, "command:"],
  [{ command: "a", args: "--token hunter2" }, "args:"],
  [{ command: "a", args: ["hunter2\0"] }, "args[0]:"],
  [{ command: "a", env: { KEY: undefined } }, "env.KEY:"],
  [{ command: "a", env: { KEY: "hunter2" }, environment: { KEY: "b" } }, "disagree on KEY"],
  [{ command: "a", envs: { KEY: "hunter2" } }, '"envs"'],
  [{ command: "a", timeout: "10s" }, "timeout: Expected a whole number of milliseconds"],
  [{ command: "a", timeout: 0 }, "timeout:"],
  [{ command: "a", timeout: 2 ** 31 }, "timeout:"],
  [{ command: "a", enabled: "maybe" }, "enabled:"],
  [{ command: "a", enabled: true, disabled: true }, "contradict"],
  [{ url: "tools.test/hunter2" }, "url:"],
  [{ url: "https://me:hunter2@tools.test" }, "url:"],
  [{ url, headers: { Authorization: "hunter2\nX: y" } }, "headers.Authorization:"],
  [{ url, oauth: { clientSecret: "hunter2" } }, "oauth.clientId:"],
  [{ url, oauth: { clientId: "a", secret: "hunter2" } }, 'oauth: Unrecognized key: "secret"'],
])("a mistake names the server and the key, and no value: %j", (server, cause) => {
  expect(() => parse(server)).toThrow(expect.objectContaining({ code: "invalid_config" }));
  expect(() => parse(server)).toThrow(/^MCP server "one": (?!.*hunter2)/);
  expect(() => parse(server)).toThrow(cause);
});

test("a config of the wrong shape is refused", () => {
  for (const config of [undefined, [], "mcp.json", { mcpServers: [] }]) {
    expect(() => parseMcpConfig(config)).toThrow("servers by name");
  }
  expect(() => parseMcpConfig({ mcpServers: {}, stray: { url } })).toThrow(/"stray".*beside/);
  expect(() => new McpClients({}, { maxWaitMs: -1 })).toThrow("maxWaitMs");
  expect(() => new McpClients({}, { authorization: { redirectUrl: "/back" } })).toThrow("redirectUrl");
});
