import { createHash } from "node:crypto";
import { readFile, rm } from "node:fs/promises";
import { checkFormat } from "@keelson/contracts";
import { locate, replaceFile } from "./confined.js";
import type { WorkspaceFile } from "./guidance.js";

type Hashes = Map<string, unknown>;

/**
 * Brings a workspace's files up to date, and resolves to the paths that it had to leave alone. The list
 * at `listPath` has a hash of each file that was written, and only a file that still matches is replaced or removed.
 */
export async function writeFiles(
  root: string,
  files: readonly WorkspaceFile[],
  listPath: string,
): Promise<string[]> {
  const list = await locate(root, listPath);
  const before: Hashes = list?.stats?.isFile() ? await readList(list.file) : new Map();
  const after: Hashes = new Map();
  const kept: string[] = [];

  for (const { path, source, content, isExecutable } of files) {
    const target = await locate(root, path);
    if (target?.file === source) continue;
    const found =
      target?.stats && (target.stats.isFile() ? hashOf(await readFile(target.file)) : "not a file");
    const wanted = hashOf(content);
    const isOurs = !found || found === before.get(path);
    if (!target || (!isOurs && found !== wanted)) kept.push(path);
    else if (found !== wanted) await replaceFile(target.file, content, isExecutable);
    if (target && isOurs) after.set(path, wanted);
  }
  for (const [path, hash] of before) {
    const target = files.some((file) => file.path === path) ? undefined : await locate(root, path);
    if (target?.stats?.isFile() && hashOf(await readFile(target.file)) === hash) await rm(target.file);
  }
  if (list && JSON.stringify([...after]) !== JSON.stringify([...before]))
    await replaceFile(list.file, `${JSON.stringify({ v: 1, files: Object.fromEntries(after) }, null, 2)}\n`);
  return kept;
}

/** A damaged list counts as empty, which makes every file the user's own. */
async function readList(file: string): Promise<Hashes> {
  const list = await readFile(file, "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (typeof list?.v !== "number") return new Map();
  return new Map(Object.entries(checkFormat<{ v: number; files?: object }>(list, 1, file).files ?? {}));
}

function hashOf(content: Buffer): string {
  return createHash("sha256").update(content).digest("hex");
}
