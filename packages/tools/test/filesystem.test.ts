import { execFileSync } from "node:child_process";
import { chmodSync, linkSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { FileSystemToolkit } from "../src/index.js";
import { call, failure, folderWith } from "./setup.js";

function setUp(files = {}, options = {}) {
  const root = folderWith(files);
  const toolkit = new FileSystemToolkit({ root, ...options });
  return { root, fs: (name, args, signal) => call(toolkit, `fs_${name}`, args, signal) };
}

test("files are written, listed, searched and read", async () => {
  const { root, fs } = setUp({
    "..odd": "",
    "logo.png": Buffer.from([0x89, 0, 0xff]),
    "node_modules/a.js": "tea",
    ".git/x": "tea",
  });
  await fs("write_file", { path: "notes/new/tea.md", content: "one\nGreen TEA\n" });
  expect((await fs("list_directory")).text).toBe("..odd\n.git/\nlogo.png\nnode_modules/\nnotes/");
  expect(await fs("search", { query: "tea" })).toEqual({
    matches: [{ path: "notes/new/tea.md" }, { path: "notes/new/tea.md", line: 2, text: "Green TEA" }],
    unreadFiles: 1,
  });
  expect(await fs("read_file", { path: join(root, "notes/new/tea.md") })).toEqual({
    text: "one\nGreen TEA\n",
  });
  expect(await fs("read_file", { path: "notes/../..odd" })).toEqual({ text: "" });
});

test("no tool leaves the folder, and every way out gets the same answer", async () => {
  const outside = folderWith({ "secret.txt": "marker" });
  const { root, fs } = setUp({ "sub/a.txt": "a" });
  symlinkSync(outside, join(root, "door"));
  symlinkSync(join(outside, "secret.txt"), join(root, "file-link"));
  symlinkSync(join(outside, "new.txt"), join(root, "dangling"));
  symlinkSync(join(outside, "new"), join(root, "dangling-folder"));
  symlinkSync("../door", join(root, "sub/chain"));
  symlinkSync("loop", join(root, "loop"));
  const paths = [
    `../${basename(outside)}/secret.txt`,
    join(outside, "secret.txt"),
    "door",
    "door/secret.txt",
    "door/missing/new.txt",
    "door/secret.txt/x",
    "file-link",
    "dangling",
    "dangling-folder/new.txt",
    "sub/chain/secret.txt",
    "missing/../door/secret.txt",
    "loop",
  ];
  for (const path of paths) {
    for (const tool of ["read_file", "list_directory", "search", "write_file", "edit_file"]) {
      const error = await failure(
        fs(tool, { path, query: "marker", content: "x", oldText: "marker", newText: "x" }),
      );
      expect([tool, path, error.code]).toEqual([tool, path, "forbidden"]);
    }
  }
  expect((await fs("list_directory")).text).toBe("sub/");
  expect((await fs("search", { query: "marker" })).matches).toEqual([]);
  expect(readdirSync(outside)).toEqual(["secret.txt"]);
  expect(readFileSync(join(outside, "secret.txt"), "utf8")).toBe("marker");
});

test("a sibling whose name starts with the root's is outside", async () => {
  const parent = folderWith({ "data/a": "", "data-old/b": "" });
  await expect(
    call(new FileSystemToolkit({ root: join(parent, "data") }), "fs_read_file", { path: "../data-old/b" }),
  ).rejects.toThrow("outside");
});

test("links that stay inside work, as does a root that is a link", async () => {
  const parent = folderWith({ "real/docs/a.txt": "old" });
  symlinkSync("real", join(parent, "current"));
  symlinkSync("docs/a.txt", join(parent, "real/latest"));
  symlinkSync("..", join(parent, "real/docs/up"));
  const toolkit = new FileSystemToolkit({ root: join(parent, "current") });
  await call(toolkit, "fs_write_file", { path: join(parent, "current/latest"), content: "new" });
  expect((await call(toolkit, "fs_read_file", { path: "docs/up/docs/a.txt" })).text).toBe("new");
  expect((await call(toolkit, "fs_search", { query: "new" })).matches).toHaveLength(2);
});

test("a write keeps the file's mode, and does not pass through a hard link", async () => {
  const outside = folderWith({ shared: "old" });
  const { root, fs } = setUp();
  linkSync(join(outside, "shared"), join(root, "run.sh"));
  chmodSync(join(root, "run.sh"), 0o750);
  await fs("write_file", { path: "run.sh", content: "new" });
  expect(readFileSync(join(outside, "shared"), "utf8")).toBe("old");
  expect(statSync(join(root, "run.sh")).mode & 0o777).toBe(0o750);
  expect(readdirSync(root)).toEqual(["run.sh"]);
});

test("a FIFO hangs nothing", async () => {
  const { root, fs } = setUp();
  execFileSync("mkfifo", [join(root, "pipe")]);
  await expect(fs("read_file", { path: "pipe" })).rejects.toThrow("a pipe");
  await expect(fs("write_file", { path: "pipe", content: "x" })).rejects.toThrow("a pipe");
  await expect(fs("list_directory", { path: "pipe" })).rejects.toThrow("a folder is needed");
  expect((await fs("search", { query: "x" })).matches).toEqual([]);
});

test("long files come in parts that split no character, and searches stop", async () => {
  const content = `a${"😀".repeat(25_000)}`;
  const { fs } = setUp({ long: content, many: "hit\n".repeat(500) });
  const parts = [];
  for (let offset = 0; offset !== undefined; ) {
    const part = await fs("read_file", { path: "long", offset });
    parts.push(part.text);
    offset = part.nextOffset;
  }
  expect(parts.map((part) => part.isWellFormed())).toEqual([true, true, true]);
  expect(parts.join("")).toBe(content);
  expect(await fs("search", { query: "hit" })).toMatchObject({
    matches: { length: 100 },
    note: expect.stringContaining("stopped early"),
  });
});

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
])("edits made side by side all land, and keep %s", async (_, save) => {
  const { root, fs } = setUp({ a: save("one\ntwo\nthré\n") });
  await Promise.all([
    fs("edit_file", { path: "a", oldText: "one\ntwo", newText: "$&\n2" }),
    fs("edit_file", { path: "a", oldText: "thré", newText: "3" }),
  ]);
  expect(readFileSync(join(root, "a"))).toEqual(save("$&\n2\n3\n"));
});

test("errors name the cause and not the real path, and nothing is lost", async () => {
  const { root, fs } = setUp(
    { a: "x x", "sub/b": "", latin: Buffer.from("é", "latin1") },
    { maxFileBytes: 10 },
  );
  for (const [tool, args, message] of [
    ["read_file", { path: "missing" }, "missing: there is no such file"],
    ["read_file", { path: "sub" }, "this is a folder"],
    ["read_file", { path: "latin" }, "not UTF-8"],
    ["read_file", { path: "a\0" }, "NUL"],
    ["read_file", { path: "a", offset: 9 }, "past the end"],
    ["write_file", { path: ".", content: "" }, "this is a folder"],
    ["write_file", { path: "a/b", content: "" }, "a folder is needed"],
    ["write_file", { path: "a", content: "x".repeat(11) }, "limit of 10 bytes"],
    ["edit_file", { path: "a", oldText: "x", newText: "" }, "more than once"],
    ["edit_file", { path: "a", oldText: "y", newText: "" }, "not in the file"],
  ]) {
    const error = await failure(fs(tool, args));
    expect(error.message).toContain(message);
    expect(error.message).not.toContain(root);
  }
  await expect(fs("write_file", { path: "a", content: "" }, AbortSignal.abort())).rejects.toMatchObject({
    code: "aborted",
  });
  expect(readFileSync(join(root, "a"), "utf8")).toBe("x x");
  expect(() => new FileSystemToolkit({ root: join(root, "missing") })).toThrow("no such file or folder");
  expect(() => new FileSystemToolkit({ root: join(root, "a") })).toThrow("not a folder");
});
