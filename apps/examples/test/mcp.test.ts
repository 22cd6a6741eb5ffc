import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { startMockProvider } from "@keelson/testing";
import { expect, onTestFinished, test } from "vitest";

test("the MCP example reads a file through the real filesystem server", async () => {
  const mock = await startMockProvider();
  const folder = mkdtempSync(join(tmpdir(), "keelson-example-"));
  onTestFinished(() => mock.close().then(() => rmSync(folder, { recursive: true })));
  writeFileSync(join(folder, "notes.txt"), "The launch is on Friday.");
  // npx must use the copy that is installed here.
  writeFileSync(join(folder, ".npmrc"), "offline=true\nupdate-notifier=false\n");
  mock.enqueue({ toolCalls: [{ name: "read_text_file", args: { path: "notes.txt" } }] }, "Friday.");

  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["dist/mcp.js", folder], {
    cwd: join(import.meta.dirname, ".."),
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      OPENAI_API_KEY: "test",
      OPENAI_BASE_URL: mock.baseURL.openai,
    },
  });
  expect([stdout, stderr]).toEqual(["Friday.\n", ""]);
  expect(mock.requests[0].tools).toHaveLength(2);
  expect(mock.requests[1].rawBody).toContain("The launch is on Friday.");
});
