import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "./keelson.js";

const here = (...path) => join(import.meta.dirname, ...path);
const releases = readdirSync(here("releases")).filter((name) =>
  existsSync(here("releases", name, "program.ts")),
);

test.each(releases)("a program written for release %s still compiles and runs", (release) => {
  const cwd = folder({
    "package.json": { type: "module" },
    "tsconfig.json": {
      extends: here("../../../tsconfig.base.json"),
      compilerOptions: { rootDir: ".", typeRoots: [here("../../../node_modules/@types")] },
      include: ["program.ts"],
    },
  });
  copyFileSync(here("releases", release, "program.ts"), join(cwd, "program.ts"));
  symlinkSync(here("../node_modules"), join(cwd, "node_modules"));
  const node = (script) => spawnSync(process.execPath, [script], { cwd, encoding: "utf8", timeout: 50_000 });

  expect(node(here("../../../node_modules/typescript/bin/tsc"))).toMatchObject({ status: 0, stdout: "" });
  expect(node("dist/program.js")).toMatchObject({ status: 0, stdout: "All is as it was.\n", stderr: "" });
});
