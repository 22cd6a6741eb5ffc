import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";

const page = readFileSync(new URL("../../../docs/testing.md", import.meta.url), "utf8");

test("the examples in the docs run", async () => {
  const examples = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  expect(examples).toHaveLength(3);
  for (const code of examples) {
    // Each runs where its imports are installed.
    const cwd = new URL(code.includes("memory-sqlite") ? "../../memory-sqlite" : "..", import.meta.url);
    await promisify(execFile)(process.execPath, ["--input-type=module", "-e", code], { cwd });
  }
});
