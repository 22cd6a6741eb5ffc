import { readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { KeelsonError } from "@keelson/contracts";
import { isHidden } from "../filesystem/confined-folder.js";
import { fileError } from "../filesystem/read-file.js";

const SKILL_FILE = /^skill\.md$/i;
// Such as SKILL.md.txt, which is what Notepad saves.
const MISNAMED = /^skills?(\.md)?\.(md|txt|markdown)$/i;

/** The SKILL.md files that a path stands for: itself, the one in it, or one in each of its folders. */
export async function findSkillFiles(path: string): Promise<string[]> {
  if (!(await isFolder(path))) {
    if (SKILL_FILE.test(basename(path))) return [path];
    throw new KeelsonError(
      "invalid_config",
      `${path}: expected a SKILL.md, a skill's folder, or a folder of skills.`,
    );
  }
  const names = await namesIn(path);
  const own = skillFileAmong(path, names);
  if (own) return [own];

  const files: string[] = [];
  for (const folder of names.map((name) => join(path, name))) {
    if (!(await isFolder(folder))) continue;
    const inner = await namesIn(folder);
    const file = skillFileAmong(folder, inner);
    if (file) files.push(file);
    else refuseMisnamed(folder, inner);
  }
  if (files.length > 0) return files;
  refuseMisnamed(path, names);
  throw new KeelsonError(
    "invalid_config",
    `${path}: there is no SKILL.md in this folder, or in any folder directly inside it.`,
  );
}

function skillFileAmong(folder: string, names: string[]): string | undefined {
  const name = names.find((candidate) => SKILL_FILE.test(candidate));
  return name && join(folder, name);
}

function refuseMisnamed(folder: string, names: string[]): void {
  const name = names.find((candidate) => MISNAMED.test(candidate));
  if (name) throw new KeelsonError("invalid_config", `${join(folder, name)}: rename this file to SKILL.md.`);
}

async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => Promise.reject(fileError(folder, error)));
  return names.filter((name) => !isHidden(name)).sort();
}

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch((error: unknown) => Promise.reject(fileError(path, error)))).isDirectory();
}
