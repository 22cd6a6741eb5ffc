import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { startMockProvider } from "@keelson/testing";
import { expect, onTestFinished, test } from "vitest";

const calls = (name, args) => ({ toolCalls: [{ name, args }] });

async function runAmong(files, example, replies) {
  const cwd = await mkdtemp(join(tmpdir(), "keelson-example-"));
  onTestFinished(() => rm(cwd, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(cwd, path)), { recursive: true });
    await writeFile(join(cwd, path), content);
  }
  const provider = await startMockProvider();
  onTestFinished(() => provider.close());
  provider.enqueue(...replies);
  const env = { OPENAI_API_KEY: "test", OPENAI_BASE_URL: provider.baseURL.openai };
  const program = join(import.meta.dirname, "../dist", example);
  const { stdout } = await promisify(execFile)(process.execPath, [program], { cwd, env });
  return { stdout, sent: provider.requests.map(({ rawBody }) => rawBody) };
}

test("the toolkit example reads a file and adds it up", async () => {
  const { stdout, sent } = await runAmong({ "receipts/march.txt": "Tea 12.50, cake 30.25" }, "toolkit.js", [
    calls("fs_read_file", { path: "march.txt" }),
    calls("calculate", { expression: "12.50 + 30.25" }),
    "Here is the total.",
  ]);
  expect(stdout).toBe("Here is the total.\n");
  expect(sent[0]).not.toContain("fs_write_file");
  expect(sent[1]).toContain("Tea 12.50");
  expect(sent[2]).toContain("42.75");
});

test("the skills example shows the model each part only when it asks", async () => {
  const files = {
    "instructions.md": "Be kind.",
    "skills/code-review/SKILL.md":
      "---\nname: code-review\ndescription: Finds faults\n---\nUse the checklist.",
    "skills/code-review/references/checklist.md": "Nothing is evaluated.",
  };
  const { stdout, sent } = await runAmong(files, "skills.js", [
    calls("load_skill", { name: "code-review" }),
    calls("read_skill_file", { name: "code-review", path: "references/checklist.md" }),
    "Drop eval.",
  ]);
  const firstSent = (words) => sent.findIndex((body) => body.includes(words));
  expect(stdout).toBe("Drop eval.\n");
  expect(
    ["Be kind.", "code-review: Finds faults", "Use the checklist.", "Nothing is evaluated."].map(firstSent),
  ).toEqual([0, 0, 1, 2]);
});
