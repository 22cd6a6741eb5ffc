import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { expect, it, onTestFinished } from "vitest";

const root = resolve(import.meta.dirname, "..");

it("imports with no SDK installed, and names the install command on first use", () => {
  const folder = mkdtempSync(join(tmpdir(), "keelson-llm-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dist", "package.json"])
    cpSync(join(root, name), join(folder, name), { recursive: true });
  for (const name of ["@keelson/contracts", "eventsource-parser"]) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(join(root, "node_modules", name)), link, "junction");
  }
  const program = `
    import * as llm from "./dist/index.js";
    const options = { apiKey: "key", maxRetries: 0, fetch: () => Promise.reject(new Error("unused")) };
    for (const name of ["openai", "anthropic", "groq", "google"]) {
      const model = llm[name]("model", options);
      const { code, message } = await model.generate({ messages: [{ role: "user", content: "Hi" }] }).catch((error) => error);
      console.log(code, message.split(": ").at(-1));
    }`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(output.trim().split("\n")).toEqual(
    ["openai", "@anthropic-ai/sdk", "groq-sdk", "@google/genai"].map(
      (name) => `missing_dependency npm install ${name}`,
    ),
  );
});

it("has types that need no SDK", () => {
  const files = new Set([join(root, "dist/index.d.ts")]);
  const packages = new Set();
  for (const file of files) {
    const code = readFileSync(file, "utf8").replace(/\/\*.*?\*\//gs, "");
    for (const [, target] of code.matchAll(/(?:from |import\()"(.+?)"/g)) {
      if (target.startsWith(".")) files.add(resolve(dirname(file), target.replace(/\.js$/, ".d.ts")));
      else packages.add(target);
    }
  }
  expect([...packages]).toEqual(["@keelson/contracts"]);
});
