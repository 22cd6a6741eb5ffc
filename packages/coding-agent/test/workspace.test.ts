import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { backendEnvironment } from "../src/index.js";
import { Workspaces } from "../src/workspace/workspaces.js";
import { SKILL, scratch } from "./programs.js";

const layout = { instructions: ".github/rules.md", skills: ".github/skills", readsInstructions: true };

function setUp(files = {}) {
  const home = scratch({ "rules.md": "Use tabs.", "review/SKILL.md": SKILL, ...files });
  const warnings = [];
  const workspaces = (options = {}) =>
    new Workspaces({
      root: join(home, "work"),
      agent: "a",
      backend: { layout, isAttached: false },
      instructions: join(home, "rules.md"),
      skills: [join(home, "review")],
      warn: (message) => warnings.push(message),
      ...options,
    });
  return { home, warnings, workspaces, read: (path) => readFileSync(join(home, "work", path), "utf8") };
}

test("a skill is written as plain UTF-8 with its scripts, and without links or hidden files", async () => {
  const saved = Buffer.from(`\uFEFF${SKILL.replaceAll("\n", "\r\n")}`, "utf16le");
  const { home, workspaces, read } = setUp({
    "review/SKILL.md": saved,
    "review/scripts/run.sh": "ls",
    "review/.env": "A=1",
  });
  chmodSync(join(home, "review/scripts/run.sh"), 0o755);
  symlinkSync(join(home, "rules.md"), join(home, "review/link.md"));
  expect(await workspaces().prepare({})).toBe("");
  const folder = join(home, "work/.github/skills/code-review");
  expect(readdirSync(folder)).toEqual(["SKILL.md", "scripts"]);
  expect(statSync(join(folder, "scripts/run.sh")).mode & 0o100).toBe(0o100);
  expect(read(".github/skills/code-review/SKILL.md")).toBe(
    '---\nname: "code-review"\ndescription: "Checks a change for sharp edges"\n---\n\nLook twice.\n',
  );
});

test("our own files follow the config, and go when it drops them", async () => {
  const { home, workspaces, read, warnings } = setUp();
  await workspaces().prepare({});
  writeFileSync(join(home, "rules.md"), "Use spaces.");
  await workspaces({ skills: [] }).prepare({});
  expect(read(".github/rules.md")).toBe("Use spaces.\n");
  expect(existsSync(join(home, "work/.github/skills/code-review/SKILL.md"))).toBe(false);
  expect(warnings).toEqual([]);
});

test.each(["before", "after"])(
  "a file that the user wrote %s ours is kept, with one warning",
  async (when) => {
    const { home, workspaces, read, warnings } = setUp();
    const all = workspaces();
    if (when === "after") await all.prepare({});
    mkdirSync(join(home, "work/.github"), { recursive: true });
    writeFileSync(join(home, "work/.github/rules.md"), "Mine");
    await all.prepare({});
    expect(await all.prepare({})).toBe("Use tabs.");
    await workspaces({ instructions: undefined }).prepare({});
    expect(read(".github/rules.md")).toBe("Mine");
    expect(warnings).toEqual([expect.stringContaining("rules.md was left as it is")]);
  },
);

test("nothing is written through a link, or removed outside the workspace", async () => {
  const { home, workspaces, warnings } = setUp({ "outside/kept.txt": "Use tabs.\n" });
  await workspaces({ root: join(home, "model") }).prepare({});
  const hash = JSON.parse(readFileSync(join(home, "model/.keelson/a.json"), "utf8")).files[
    ".github/rules.md"
  ];
  mkdirSync(join(home, "work/.keelson"), { recursive: true });
  const files = { "../outside/kept.txt": hash, ".github/kept.txt": hash };
  writeFileSync(join(home, "work/.keelson/a.json"), JSON.stringify({ v: 1, files }));
  for (const name of [".github", "users"]) symlinkSync(join(home, "outside"), join(home, "work", name));
  await workspaces().prepare({});
  await expect(workspaces().prepare({ userId: "ada" })).rejects.toThrow("is a link");
  expect(readdirSync(join(home, "outside"))).toEqual(["kept.txt"]);
  expect(warnings).toHaveLength(2);
});

test("every owner has a folder of their own inside the workspace, unless it is shared", () => {
  const { home, workspaces } = setUp();
  const owners = [undefined, "anonymous", "ada", "Ada", "..", "../ada", "a/b", "a_b"];
  const folders = owners.map((owner) =>
    workspaces({ sharedWorkspace: false }).directoryOf({ userId: owner }),
  );
  expect(new Set(folders.map((folder) => folder.toLowerCase())).size).toBe(owners.length);
  for (const folder of folders)
    expect(folder.replace(home, "")).toMatch(/^\/work\/(anonymous|users\/[\w-]+)$/);
  expect(workspaces({ sharedWorkspace: true }).directoryOf({ userId: "ada" })).toBe(join(home, "work"));
});

test("an organisation's owners have folders of their own, and everyone else's stay where they were", () => {
  const { home, workspaces } = setUp();
  const owners = [
    { userId: "ada" },
    { userId: "ada", orgId: "../A" },
    { userId: "ada", orgId: "../a" },
    { orgId: "a" },
  ];
  const folders = owners.map((owner) => workspaces().directoryOf(owner).replace(home, ""));
  expect(new Set(folders).size).toBe(4);
  expect(folders[0]).toBe("/work/users/ada-ec011555d6e086b1");
  for (const folder of folders.slice(1))
    expect(folder).toMatch(/^\/work\/orgs\/[\w-]+\/(anonymous|users\/[\w-]+)$/);
});

test("a program gets only the variables that it needs", () => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const name of ["KEELSON_SECRET_KEY", "OPENAI_API_KEY", "https_proxy", "WANTED"]) vi.stubEnv(name, "x");
  const env = backendEnvironment(/^WANTED$/, { GIVEN: "y" });
  expect(env).toMatchObject({ PATH: process.env.PATH, https_proxy: "x", WANTED: "x", GIVEN: "y" });
  expect(Object.keys(env).filter((name) => name.endsWith("KEY"))).toEqual([]);
});
