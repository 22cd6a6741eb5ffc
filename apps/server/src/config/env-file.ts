import { statSync } from "node:fs";
import { resolve } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import { readText } from "./read-text.js";

const ASSIGNMENT = /^\s*(?:(?:export|set)\s+|\$env:)?([A-Za-z_][\w.-]*)\s*(?:=|:(?=\s))(.*)$/i;
// A name alone is how Docker passes a variable through.
const SKIPPED = /^\s*(?:#|$|(?:export\s+)?[A-Z_][A-Z\d_]*\s*$)/;
const QUOTED = /^(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|`([^`]*)`)[^\S\n]*(?:#[^\n]*)?(?=\n|$)/s;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", '"': '"', "\\": "\\" };

/** Adds to `env` what it lacks, from the .env in `directory` or else the working folder. Resolves to that file. */
export async function loadEnvFile(directory: string, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const file = [resolve(directory, ".env"), resolve(".env")].find(isEnvFile);
  if (!file) return undefined;
  for (const [name, value] of parseEnv(await readText(file), file)) env[name] ??= value;
  return file;
}

/** A folder of this name is a Python environment. */
function isEnvFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Not dotenv or Node's parser: both skip a line that they cannot read, and cut a token short at a "#". */
export function parseEnv(text: string, file: string): Map<string, string> {
  const lines = text
    .replaceAll("\u200b", "")
    .replaceAll("\x1a", "")
    .split(/\r*\n|\r/);
  const values = new Map<string, string>();
  for (let index = 0; index < lines.length; index++) {
    const fail = (problem: string): never => {
      throw new KeelsonError("invalid_config", `${file}, line ${index + 1}: ${problem}.`);
    };
    const line = lines[index] ?? "";
    if (SKIPPED.test(line)) continue;
    const [, name = "", rest = ""] =
      ASSIGNMENT.exec(line) ?? fail('expected NAME=value, or a comment after "#"');
    const value = rest.trimStart();
    if (/^[“”„‘’]/.test(value)) fail(`${name} is in curly quotes. Use straight ones (")`);
    if (!/^["'`]/.test(value)) {
      values.set(name, rest.replace(/\s#.*/, "").trim());
      continue;
    }
    const [whole, double, single, backtick] =
      QUOTED.exec([value, ...lines.slice(index + 1)].join("\n")) ??
      fail(`the quote of ${name} is not closed, or there is text after it`);
    const unescaped = double?.replace(/\\(.)/g, (written, letter: string) => ESCAPES[letter] ?? written);
    values.set(name, unescaped ?? single ?? backtick ?? "");
    index += whole.split("\n").length - 1;
  }
  return values;
}
