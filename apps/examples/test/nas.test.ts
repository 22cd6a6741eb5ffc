import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { startMockProvider } from "@keelson/testing";
import { expect, onTestFinished, test } from "vitest";

test("the NAS example uses its tool on a model that is sent none", async () => {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  mock.enqueue(
    '{"type":"NAS_OUTPUT","toolRequest":{"name":"stock","args":{"product":"lamp"}}}',
    '{"type":"NAS_OUTPUT","content":"We have 7."}',
  );
  const env = { OLLAMA_BASE_URL: mock.baseURL.compatible };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [join(import.meta.dirname, "../dist/nas.js")],
    { env },
  );
  expect(stdout).toBe("We have 7.");
  expect(mock.requests[1].tools).toEqual([]);
  expect(JSON.parse(mock.requests[1].messages.at(-1).content).toolResponses[0].result).toBe(
    '{"product":"lamp","count":7}',
  );
});
