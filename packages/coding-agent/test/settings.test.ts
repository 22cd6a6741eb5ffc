import { expect, test } from "vitest";
import { redact, secretsIn } from "../src/index.js";
import { settledAnswer } from "../src/turn/requests.js";

test.each([
  [{ "files_*": "ask" }, "files_write", undefined],
  [{ "files_*": "ask" }, "bash", true],
  [{ "b?sh": "deny" }, "bash", false],
  [{ "a.b_*": "deny" }, "a-b_read", true],
  [{ bash: "deny", "*": "allow" }, "bash", false],
  [{ "files_read*": "allow", "files_*": "ask", "*": "deny" }, "files_read_file", true],
])("with %j, a request for %s is approved: %s", (permissions, tool, approved) => {
  expect(settledAnswer({ kind: "approval", tool }, { permissions })?.approved).toBe(approved);
});

test.each([
  [{ DATABASE_URL: "postgres://app:pw@db.test/app" }, "postgres://[secret]@db.test/app"],
  [{ https_proxy: "http://me:p@ss%20word@proxy.test:3128" }, "http://[secret]@proxy.test:3128"],
  [{ url: "https://mcp.test/?a=1&api_key=abc%2Bdefghi" }, "https://mcp.test/?a=1&api_key=[secret]"],
  [{ OPENCODE_CONFIG_CONTENT: '{"p":{"apiKey":"sk-0123456789"}}' }, '{"p":{"apiKey":"[secret]"}}'],
  [
    { GITHUB_PAT: "ghp_0123456789", DB_PASS: "0123456789", Cookie: "id=9876543210" },
    "[secret] [secret] [secret]",
  ],
  [{ A_KEY: "0123456789", B_KEY: "0123456789-and-more" }, "[secret] [secret]"],
  [{ PATH: "/usr/local/bin", URL: "http://localhost:3000/a@b" }, "/usr/local/bin http://localhost:3000/a@b"],
])("the values of %j are shown as %s", (settings, shown) => {
  expect(redact(Object.values(settings).join(" "), secretsIn(settings))).toBe(shown);
});
