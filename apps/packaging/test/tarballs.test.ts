import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { startMockProvider } from "@keelson/testing";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { expectWorkingCommand } from "./command.js";
import {
  bumpVersions,
  CHECKOUT,
  folder,
  packageFolders,
  pnpm,
  publicFolders,
  readJson,
  repositoryOf,
  run,
  sourceFiles,
} from "./scratch.js";

const TSC = join(CHECKOUT, "node_modules/.bin/tsc");
const NODE_TYPES = { "@types/node": readJson(CHECKOUT, "package.json").devDependencies["@types/node"] };
const compilerOptions = {
  strict: true,
  module: "nodenext",
  target: "es2023",
  lib: ["es2023"],
  types: ["node"],
};
const rangeOf = (name, user) => readJson(CHECKOUT, user, "package.json").dependencies[name];

/** By package name. */
const packed = {};

// Packs the next release in a copy that borrows the checkout's dependencies.
beforeAll(async () => {
  const copy = await repositoryOf(sourceFiles());
  symlinkSync(join(CHECKOUT, "node_modules"), join(copy, "node_modules"));
  for (const path of packageFolders.flatMap((path) => [`${path}/node_modules`, `${path}/dist`])) {
    if (existsSync(join(CHECKOUT, path)))
      cpSync(join(CHECKOUT, path), join(copy, path), { recursive: true, verbatimSymlinks: true });
  }
  for (const path of publicFolders) writeFileSync(join(copy, path, "dist/stale.js"), "");
  await bumpVersions(copy);

  const tarballs = folder();
  const filters = publicFolders.map((path) => `--filter=./${path}`);
  await pnpm(copy, ...filters, "--workspace-concurrency=1", "pack", "--pack-destination", tarballs);
  for (const path of publicFolders) {
    const { name, version } = readJson(copy, path, "package.json");
    packed[name] = { version, tarball: join(tarballs, `keelson-${basename(path)}-${version}.tgz`) };
  }
});

/** An empty project, in which every `@keelson/*` package, direct or not, can only come from its tarball. */
function project(names, others, files = {}) {
  const overrides = Object.fromEntries(
    Object.entries(packed).map(([name, { tarball }]) => [name, `file:${tarball}`]),
  );
  const dependencies = { ...Object.fromEntries(names.map((name) => [name, overrides[name]])), ...others };
  return folder({
    "package.json": { type: "module", dependencies, overrides, pnpm: { overrides } },
    ...files,
  });
}

const npmInstall = (cwd, ...flags) => run(cwd, "npm", "install", "--no-audit", "--no-fund", ...flags);

test.each(publicFolders)("the tarball of %s is fit to publish", async (path) => {
  const { tarball } = packed[`@keelson/${basename(path)}`];
  const { messages, pkg } = await publint({
    pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer },
  });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);

  const unpacked = folder();
  await run(unpacked, "tar", "--extract", "--strip-components=1", "--file", tarball);
  const files = readdirSync(unpacked, { recursive: true });
  expect(files).toEqual(expect.arrayContaining(["dist/index.js", "dist/index.d.ts"]));
  // pnpm adds the root's, except to the server, whose console has a licence file among its assets.
  expect(readFileSync(join(unpacked, "LICENSE"), "utf8")).toBe(
    readFileSync(join(CHECKOUT, "LICENSE"), "utf8"),
  );
  expect(files.filter((file) => /stale\.js$|^(src|test)$|\.db(-\w+)?$|(^|\/)\.env$/.test(file))).toEqual([]);
  // npm's page has no repository to resolve a relative link against.
  expect(readFileSync(join(unpacked, "README.md"), "utf8").match(/\]\((?!https:|#).*?\)/g)).toBeNull();

  const ours = Object.entries({ ...pkg.dependencies, ...pkg.peerDependencies }).filter(([name]) =>
    name.startsWith("@keelson/"),
  );
  expect(ours).toEqual(ours.map(([name]) => [name, `^${packed[name].version}`]));
});

test("core, llm and openai alone run an agent, and bring no driver or web framework", async () => {
  const mock = await startMockProvider();
  onTestFinished(() => mock.close());
  mock.enqueue("It is Friday.");
  const cwd = project(
    ["@keelson/core", "@keelson/llm"],
    { openai: rangeOf("openai", "apps/server") },
    {
      "agent.js": `
        import { Agent } from "@keelson/core";
        import { openai } from "@keelson/llm";

        const model = openai("gpt-4o", { apiKey: "test", baseURL: "${mock.baseURL.openai}" });
        const { text } = await new Agent({ name: "assistant", model }).run("What day is it?");
        console.log(text);`,
    },
  );
  await npmInstall(cwd);

  expect(await run(cwd, "node", "agent.js")).toBe("It is Friday.\n");
  expect(mock.requests[0].messages.at(-1)).toEqual({ role: "user", content: "What day is it?" });
  const installed = Object.keys(readJson(cwd, "node_modules/.package-lock.json").packages);
  expect(installed.map((path) => path.replace("node_modules/", "")).sort()).toEqual([
    "@keelson/contracts",
    "@keelson/core",
    "@keelson/llm",
    "@keelson/memory",
    "eventsource-parser",
    "openai",
    "porter2",
    "zod",
  ]);
});

test("the custom backend example type-checks, and passes the kit", async () => {
  const cwd = project(["@keelson/contracts", "@keelson/testing"], NODE_TYPES, {
    "tsconfig.json": { compilerOptions },
    "custom-storage.ts": readFileSync(join(CHECKOUT, "apps/examples/src/custom-storage.ts"), "utf8"),
    "kit.ts": `
      import { test } from "node:test";
      import { testStorage } from "@keelson/testing";
      import MapStorage from "./custom-storage.js";

      const databases = new Map<string, MapStorage>();
      testStorage({ test, open: (name) => databases.get(name) ?? databases.set(name, new MapStorage()).get(name)! });`,
  });
  await npmInstall(cwd);
  await run(cwd, TSC);
  const report = await run(cwd, "node", "--test-reporter=tap", "kit.js");
  expect(report).toMatch(/^# pass [1-9]\d+\n# fail 0$/m);
});

test("the server's package gives the keelson command and its console", async () => {
  const cwd = project(["@keelson/server"]);
  // Saves compiling better-sqlite3 where it would not be used.
  await npmInstall(cwd, `--ignore-scripts=${Boolean(process.getBuiltinModule("node:sqlite"))}`);
  expect(await run(cwd, "node_modules/.bin/keelson", "--version")).toContain(
    packed["@keelson/server"].version,
  );
  await expectWorkingCommand(cwd);
});

// Apart, since the server's dependencies would stand in for the libraries' optional peers.
test.each(["packages", "apps"])(
  "under pnpm with no hoisting, all of %s/ loads and type-checks",
  async (parent) => {
    const folders = publicFolders.filter((path) => path.startsWith(parent));
    const entries = folders.flatMap((path) => {
      const { name, exports } = readJson(CHECKOUT, path, "package.json");
      return Object.keys(exports)
        .filter((entry) => !entry.endsWith(".json"))
        .map((entry) => name + entry.slice(1));
    });
    const names = folders.map((path) => `@keelson/${basename(path)}`);
    const cwd = project(names, NODE_TYPES, {
      "tsconfig.json": { compilerOptions },
      "entries.ts": entries.map((entry, index) => `export * as entry${index} from "${entry}";`).join("\n"),
    });
    await pnpm(cwd, "install", "--ignore-scripts", "--config.hoist=false", "--strict-peer-dependencies");
    await run(cwd, TSC);
    await run(cwd, "node", "entries.js");
  },
);
