import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const here = (...path) => join(import.meta.dirname, "..", ...path);

test("it imports with no SDK installed, and names the install command on first use", () => {
  const cwd = mkdtempSync(join(tmpdir(), "keelson-voice-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(here("dist"), join(cwd, "dist"), { recursive: true });
  cpSync(here("package.json"), join(cwd, "node_modules/.keep"));
  cpSync(here("package.json"), join(cwd, "package.json"));
  for (const name of ["@keelson", "zod"])
    symlinkSync(here("node_modules", name), join(cwd, "node_modules", name));
  const program = `
    import { VoiceAgent, openaiRealtime, geminiLive } from "./dist/index.js";
    for (const provider of [openaiRealtime("model"), geminiLive("model")])
      await new VoiceAgent({ provider }).connect().catch(({ code, message }) => console.log(code, message.split(": ")[1]));`;
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd,
      env: {},
      encoding: "utf8",
    }),
  ).toBe("missing_dependency npm install openai ws\nmissing_dependency npm install @google/genai\n");
});

test("the mocks' events have the SDKs' types", () => {
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
  const files = ["openai", "gemini"].map((name) => here(`test/support/mock-${name}.ts`));
  const { stdout, status } = spawnSync(here("../../node_modules/.bin/tsc"), [...flags, ...files], {
    cwd: here(),
    encoding: "utf8",
  });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
