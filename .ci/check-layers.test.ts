import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function check(name, dependencies, source) {
  const root = mkdtempSync(join(tmpdir(), "keelson-layers-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, "packages", name);
  mkdirSync(join(folder, "src"), { recursive: true });
  const manifest = {
    name: `@keelson/${name}`,
    dependencies: Object.fromEntries(dependencies.map((d) => [d, "*"])),
  };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  writeFileSync(join(folder, "src/index.ts"), source);
  return spawnSync(process.execPath, [join(import.meta.dirname, "check-layers.js"), root], {
    encoding: "utf8",
  });
}

test("a declared import from a lower layer passes", () => {
  expect(check("core", ["@keelson/memory"], 'import { a } from "@keelson/memory";').status).toBe(0);
});

test.each([
  ["memory", ["@keelson/core"], "", "not in a lower layer"],
  ["memory", ["@keelson/llm"], "", "not in a lower layer"],
  ["memory", [], 'import type {\n  Agent,\n} from "@keelson/core";', "does not declare"],
  ["memory", [], 'await import("@keelson/core");', "does not declare"],
  ["memory", [], 'export * from "../../core/src/index.js";', "does not declare"],
  ["core", ["express"], "", "must stay light"],
  ["stray", [], "", "in no layer"],
])("violation %# fails the check", (name, dependencies, source, message) => {
  expect(check(name, dependencies, source)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});
