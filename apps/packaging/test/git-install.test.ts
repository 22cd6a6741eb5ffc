import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectWorkingCommand } from "./command.js";
import { folder, repositoryOf, run, sourceFiles } from "./scratch.js";

test("npm installs a working command from the git repository", async () => {
  const repository = await repositoryOf(sourceFiles());
  const cwd = folder({ "package.json": { private: true } });
  await run(cwd, "npm", "install", "--no-audit", "--no-fund", `git+file://${repository}`);
  await expectWorkingCommand(cwd);

  await run(cwd, "node_modules/.bin/keelson", "init", "--example", "filesystem-assistant", "mine");
  expect(existsSync(join(cwd, "mine/.env.example"))).toBe(true);
});

// It takes another minute, which the run on two cores cannot spare.
test.runIf(process.env.GITHUB_ACTIONS)("and globally", async () => {
  const repository = await repositoryOf(sourceFiles());
  const prefix = folder();
  await run(
    prefix,
    "npm",
    "install",
    "--global",
    "--prefix",
    prefix,
    "--no-audit",
    `git+file://${repository}`,
  );
  await expectWorkingCommand(prefix, "bin");
});

test("an install within a checkout builds nothing", async () => {
  const repository = await repositoryOf(["package.json", "apps/packaging/scripts/prepare.js"]);
  await run(join(repository, "apps"), "npm", "run", "prepare");
  expect(["dist", "node_modules"].filter((name) => existsSync(join(repository, name)))).toEqual([]);
});
