import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadInstructions, loadSkills } from "../src/index.js";
import { call, failure, folderWith } from "./setup.js";

const skillText = (fields, body = "# Steps\n\n---\nRead the café diff.") => `---\n${fields}\n---\n${body}\n`;
const named = (name) => skillText(`name: ${name}\ndescription: About ${name}`);
const load = async (content) => (await loadSkills(folderWith({ "SKILL.md": content }))).skills[0];

const SAVED = [
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["blank lines around it", (text) => `\n\n${text}\n\n`],
  ["a closing Ctrl-Z", (text) => `${text}\x1A`],
];

test("the model sees names and descriptions, and loads the rest on demand", async () => {
  const root = folderWith({
    "review/SKILL.md": skillText(
      "name: code-review\ndescription: Reviews code\nlicense: MIT\nmetadata:\n  version: 1.10\nallowed-tools:\n- read\n- bash",
      "Check it.",
    ),
    "review/scripts/lint.sh": "echo linted",
    "review/references/style.md": "Short names.",
    "review/.env": "KEY=1",
    "tea/skill.md": named("tea"),
    "shared/notes.md": "",
    "README.md": "",
  });
  const set = await loadSkills([root]);
  expect(set.instructions.split("\n").slice(1)).toEqual(["- code-review: Reviews code", "- tea: About tea"]);
  expect(set.skills[0]).toMatchObject({
    allowedTools: ["read", "bash"],
    body: "Check it.",
    directory: join(root, "review"),
    frontMatter: { license: "MIT", metadata: { version: "1.10" } },
  });
  expect(set.listTools().map(({ name }) => name)).toEqual(["load_skill", "read_skill_file"]);
  expect(await call(set, "load_skill", { name: "code-review" })).toMatch(
    /^Check it\.\n\n.*: read, bash\n\n.*:\n- references\/style\.md\n- scripts\/lint\.sh$/,
  );
  expect(await call(set, "read_skill_file", { name: "code-review", path: ".\\scripts\\lint.sh" })).toEqual({
    text: "echo linted",
  });
  await expect(call(set, "load_skill", { name: "../tea" })).rejects.toThrow(
    "The skills are: code-review, tea",
  );
});

test("a skill's files are confined to its folder", async () => {
  const root = folderWith({ "a/SKILL.md": named("a"), "a/.git/config": "", "b/SKILL.md": named("b") });
  symlinkSync(join(root, "b"), join(root, "a/link"));
  const set = await loadSkills(root);
  for (const path of [
    "../b/SKILL.md",
    join(root, "b/SKILL.md"),
    "link/SKILL.md",
    ".git/config",
    join(root, "a/.git/config"),
  ]) {
    await expect(call(set, "read_skill_file", { name: "a", path })).rejects.toMatchObject({
      code: "forbidden",
    });
  }
  expect(await call(set, "load_skill", { name: "a" })).not.toContain("link");
});

test("a skill below a hidden folder is found by any of its paths, once", async () => {
  const root = join(folderWith({ ".agents/a/SKILL.md": named("a") }), ".agents");
  symlinkSync("a", join(root, "alias"));
  const set = await loadSkills([root, join(root, "a"), join(root, "a/SKILL.md")]);
  expect(set.skills).toHaveLength(1);
  expect((await call(set, "read_skill_file", { name: "a", path: "SKILL.md" })).text).toBe(named("a"));
});

test("no skills means no tools and no instructions", async () => {
  const set = await loadSkills([]);
  expect([set.listTools(), set.instructions]).toEqual([[], undefined]);
});

test.each(SAVED)("files saved with %s read as clean ones do", async (_, save) => {
  expect(await load(save(named("a")))).toMatchObject({
    name: "a",
    description: "About a",
    body: "# Steps\n\n---\nRead the café diff.",
  });
  expect(await loadInstructions(join(folderWith({ "i.md": save("# Café\n\nBe brief.\n") }), "i.md"))).toBe(
    "# Café\n\nBe brief.",
  );
});

test.each([
  ["description: Use when: a review is due", "Use when: a review is due"],
  ["description: Reviews code.\n  Use when: asked", "Reviews code. Use when: asked"],
  ["description: For these:", "For these:"],
  ["description: Fixes issue #12 in C#", "Fixes issue #12 in C#"],
  ["description: Reviews code # shorten this", "Reviews code"],
  ["description: [beta] Reviews", "[beta] Reviews"],
  ["description: **Always** use `git`", "**Always** use `git`"],
  ['description: "Review" means: read', '"Review" means: read'],
  ["description: 'It''s: #1'", "It's: #1"],
  ["description: >-\n  Folded: one\n\n  two", "Folded: one two"],
  ["description:\n\tBelow it", "Below it"],
  ["Description:Tight", "Tight"],
  ["description:\u00A02024", "2024"],
])("%j is read as its writer meant", async (line, description) => {
  expect(await load(skillText(`${line}\nname: a`))).toMatchObject({ name: "a", description });
});

test.each([
  ["allowed-tools: Read Bash(git add:*)", ["Read", "Bash(git add:*)"]],
  ["allowed-tools: Read, Grep,Glob", ["Read", "Grep", "Glob"]],
  ["allowed-tools: [Read, Grep]", ["Read", "Grep"]],
  ["allowed_tools:\n\t- Read", ["Read"]],
  ["allowed-tools:", []],
])("%j lists tools", async (line, tools) => {
  expect((await load(skillText(`name: a\ndescription: d\n${line}`))).allowedTools).toEqual(tools);
});

test.each([
  ["", "line 1: the file must start with front matter"],
  ["---\nname: a\n", 'no closing "---"'],
  [skillText("name: a\n\x1B[32mdescription: d"), "line 3: remove the control characters"],
  [skillText("just words"), '"key: value" lines'],
  [skillText(""), "name: Required; description: Required"],
  [skillText("name: a\ndescription:"), "description: Say what"],
  [
    skillText("name: a\ndescription: x: y\n  z\nname: b"),
    "line 5: the front matter is not valid YAML (Map keys must be unique",
  ],
  [skillText('name: a\ndescription: "open'), "not valid YAML"],
  [skillText("name: a\ndescription: d\n  license: MIT"), "not valid YAML"],
  [skillText("name: *a\ndescription: d"), "not valid YAML"],
  [skillText("name: a\ndescription: d\nmetadata: &m\n  self: *m"), "refers to itself"],
  [skillText("name: a\ndescription: d\nallowed-tools:\n  read: yes"), "allowed-tools: Expected a list"],
  [skillText(`name: a\ndescription: ${"d".repeat(1025)}`), "at most 1024"],
  [skillText("name: a\ndescription: d", "x".repeat(80_001)), "Move details into references/"],
  [named("a".repeat(65)), "at most 64"],
  ...["Code-Review", "code_review", "a--b", "a-", "../a"].map((name) => [named(name), "is not kebab-case"]),
  [Buffer.from(named("a"), "latin1"), "line 8: this is not UTF-8"],
])("mistake %# is reported with its file and cause", async (content, cause) => {
  const error = await failure(load(content));
  expect(error).toMatchObject({ code: "invalid_config", message: expect.stringContaining(cause) });
  expect(error.message).toContain("SKILL.md");
});

test("all mistakes come in one error", async () => {
  const root = folderWith({
    "a/SKILL.md": named("x".repeat(64)),
    "b/SKILL.md": named("x".repeat(64)),
    "c/SKILL.md": named("C"),
  });
  const misnamed = folderWith({ "d/SKILL.md.txt": named("d"), "e/SKILL.md": named("e") });
  const { message } = await failure(loadSkills([root, misnamed, join(root, "missing"), folderWith()]));
  expect(message.split("\n")).toEqual([
    expect.stringMatching(/b\/SKILL\.md: the name "x+" is already used by .*a\/SKILL\.md/),
    expect.stringContaining("c/SKILL.md: name:"),
    expect.stringContaining("SKILL.md.txt: rename"),
    expect.stringContaining("missing: there is no such file"),
    expect.stringContaining("there is no SKILL.md"),
  ]);
});

test("instructions that cannot be read name the file and the cause", async () => {
  const root = folderWith({ big: "x".repeat(2 ** 20 + 1) });
  execFileSync("mkfifo", [join(root, "pipe")]);
  for (const [name, cause] of [
    ["missing", "there is no such file"],
    ["pipe", "this is a pipe"],
    ["big", "the file is past the limit"],
    [".", "this is a folder"],
  ]) {
    await expect(loadInstructions(join(root, name))).rejects.toMatchObject({
      code: "invalid_config",
      message: expect.stringContaining(`${join(root, name)}: ${cause}`),
    });
  }
});

test("a link does not reveal a skill's hidden files, and a Kubernetes volume's links work", async () => {
  const root = folderWith({
    "..v1/SKILL.md": named("a"),
    "..v1/notes.md": "notes",
    ".env": "KEY=1",
    ".git/config": "token",
  });
  const links = {
    "..data": "..v1",
    "SKILL.md": "..data/SKILL.md",
    "notes.md": "..data/notes.md",
    "env.md": ".env",
    repo: ".git",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  const set = await loadSkills(root);
  const read = (path) => call(set, "read_skill_file", { name: "a", path });
  for (const path of ["env.md", "repo/config"])
    await expect(read(path)).rejects.toMatchObject({ code: "forbidden" });
  expect(await read("notes.md")).toEqual({ text: "notes" });
  expect(await call(set, "load_skill", { name: "a" })).toMatch(/:\n- notes\.md$/);
});
