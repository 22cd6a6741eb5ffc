import { execFile, execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

export const CHECKOUT = join(import.meta.dirname, "../../..");

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

// Nothing of the checkout may help: neither its commands, nor what `npm run` says of it.
const inherited =
  /^(npm_(?!config_(registry|cache|userconfig)$).*|INIT_CWD|NODE_PATH|NODE_ENV|GIT_(DIR|INDEX_FILE))$/;
const PATH = process.env.PATH.split(":").filter((folder) => !folder.endsWith("node_modules/.bin"));
export const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name))),
  PATH: [dirname(process.execPath), ...PATH].join(":"),
};

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "keelson-packaging-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

export function folder(files = {}) {
  const path = mkdtempSync(join(scratch, "folder-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return path;
}

export function run(cwd, command, ...args) {
  return new Promise((resolve, reject) =>
    execFile(command, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    ),
  );
}

export function pnpm(cwd, ...args) {
  const { packageManager } = readJson(CHECKOUT, "package.json");
  return run(
    cwd,
    "npm",
    "exec",
    "--yes",
    "--prefer-offline",
    `--package=${packageManager}`,
    "--",
    "pnpm",
    ...args,
  );
}

/** The checkout's files as they are now, committed or not, without those that git ignores. */
export function sourceFiles() {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  return execFileSync("git", args, { cwd: CHECKOUT, encoding: "utf8" })
    .split("\0")
    .filter((file) => file && existsSync(join(CHECKOUT, file)));
}

/** A git repository with copies of these files of the checkout. */
export async function repositoryOf(files) {
  const copy = folder();
  for (const file of files) cpSync(join(CHECKOUT, file), join(copy, file));
  await run(copy, "git", "init", "--initial-branch=main");
  await run(copy, "git", "add", ".");
  const settings = ["user.name=Test", "user.email=test@example.com", "commit.gpgsign=false"];
  await run(
    copy,
    "git",
    ...settings.flatMap((setting) => ["-c", setting]),
    "commit",
    "--quiet",
    "--message=Copy",
  );
  return copy;
}

/** The folders of the workspace's packages, relative to its root. */
export const packageFolders = sourceFiles()
  .filter((file) => /^(packages|apps)\/[^/]+\/package\.json$/.test(file))
  .map(dirname);

export const publicFolders = packageFolders.filter(
  (path) => !readJson(CHECKOUT, path, "package.json").private,
);

/** Applies the pending changesets, as the release workflow does. */
export const bumpVersions = (copy) => run(copy, join(CHECKOUT, "node_modules/.bin/changeset"), "version");
