import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineKeyFamily } from "@keelson/contracts";
import { expect, onTestFinished, test, vi } from "vitest";
import { dump, setUp, userId } from "./managers.js";

const root = join(import.meta.dirname, "../../..");

test("a bundle that has only this package forgets runs, scratchpads, and what a second copy of the contracts declared", () => {
  const folder = mkdtempSync(join(tmpdir(), "keelson-bundle-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const bundle = (name, source) => {
    const [input, output] = [`${name}.js`, `${name}.mjs`].map((file) => join(folder, file));
    writeFileSync(input, source);
    execFileSync(join(root, "node_modules/.bin/rolldown"), [input, "--platform", "node", "--file", output]);
    return output;
  };
  const from = (name) => JSON.stringify(join(root, "packages", name, "dist/index.js"));
  const theirs = bundle(
    "theirs",
    `import { defineKeyFamily } from ${from("contracts")};
    export const notes = defineKeyFamily({ pattern: "notes/<owner>/<id>/", kind: "record", holds: "A note" });`,
  );
  const app = bundle(
    "app",
    `import { InMemoryStorage, MemoryManager } from ${from("memory")};
    const { notes } = await import(process.argv[2]);
    const storage = new InMemoryStorage();
    await storage.append("runs/user:ada/r/", [1]);
    for (const name of ["scratchpads", "run-keys", "open-runs", "undeclared"]) await storage.put(name + "/user:ada/x/", 1);
    await storage.put(notes.key("ada", "1"), 1);
    await new MemoryManager({ storage }).forget({ userId: "ada" });
    const left = [...(await storage.list("", { limit: 9 })), ...(await storage.listLogs("", { limit: 9 }))];
    console.log(left.map(({ key }) => key).join());`,
  );
  expect(execFileSync(process.execPath, [app, theirs], { encoding: "utf8" })).toBe(
    "undeclared/user:ada/x/\n",
  );
});

test("keys stay until what they point to outside the storage has been cleaned up", async () => {
  const { memory, storage } = setUp();
  const deleted = [];
  const remove = vi
    .fn((file) => void deleted.push(file))
    .mockRejectedValueOnce(new Error("The bucket is down"));
  const uploads = defineKeyFamily({
    pattern: "uploads/<shop>/<owner>/<session>/<id>/",
    kind: "record",
    holds: "A file",
    async onErase(keys, erasure) {
      for (const key of keys) await remove((await erasure.storage.get(key)).value);
    },
  });
  const files = [
    ["a", userId, "s"],
    ["a/b", userId, "s"],
    ["a", userId, "s2"],
    ["a", "ada2", "s"],
  ];
  for (const parts of files) await storage.put(uploads.key(...parts, "1"), parts.join(" "));

  await expect(memory.forget({ userId, sessionId: "s" })).rejects.toThrow("The bucket is down");
  await memory.forget({ userId, sessionId: "s" });
  expect(deleted.splice(0).sort()).toEqual(["a ada s", "a/b ada s"]);
  await memory.forget({ userId });
  expect(deleted).toEqual(["a ada s2"]);
  expect(JSON.parse(await dump(storage)).map(({ value }) => value)).toEqual(["a ada2 s"]);
});

test.each([
  [{ pattern: "bad/<owner>" }, 'each followed by "/"'],
  [{ pattern: "<owner>/bad/" }, "must be a name and placeholders"],
  [{ pattern: "bad/<userId>/" }, "must say whose its keys are with <owner>"],
  [{ pattern: "bad/<session>/" }, "must say whose its keys are with <owner>"],
  [{ kind: "table" }, "needs a `kind`"],
  [{ retention: "30d" }, 'neither "sessions" nor "runs"'],
  [{ ownerOf: (value) => value }, "needs an `onMove`"],
  [{ pattern: "runs/<owner>/" }, "takes the name of the logs under runs/<owner>/<run>/"],
])("a family with %o is refused", (options, message) => {
  const family = { pattern: "bad/<owner>/", kind: "record", holds: "Nothing", ...options };
  expect(() => defineKeyFamily(family)).toThrow(message);
});
