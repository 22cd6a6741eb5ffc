import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { env } from "./scratch.js";

/** Serves the sample assistant with the `keelson` that is installed in `cwd`, and uses it and its console. */
export async function expectWorkingCommand(cwd, bin = "node_modules/.bin") {
  // With no provider's key in its environment, it answers with the demo model.
  const child = spawn(join(cwd, bin, "keelson"), ["--port", "0"], {
    cwd,
    env: { PATH: env.PATH },
  });
  const closed = once(child, "close");
  onTestFinished(() => child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  const address = /http:\/\/127\.0\.0\.1:\d+/;
  await vi.waitFor(() => expect(output).toMatch(address), 60_000);
  const [url] = address.exec(output);

  const reply = await fetch(`${url}/api/agents/assistant/run`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ input: "What is 6*7?" }),
  });
  expect((await reply.json()).text).toContain("42");

  const page = await (await fetch(url, { headers: { accept: "text/html" } })).text();
  for (const [pattern, type] of [
    [/src="([^"]+\.js)"/, "javascript"],
    [/href="([^"]+\.css)"/, "css"],
  ]) {
    const asset = await fetch(new URL(pattern.exec(page)[1], url));
    expect([asset.status, asset.headers.get("content-type")]).toEqual([200, expect.stringContaining(type)]);
    await asset.arrayBuffer();
  }

  child.kill();
  expect(await closed).toEqual([0, null]);
}
