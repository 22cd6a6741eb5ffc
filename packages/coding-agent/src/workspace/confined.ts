import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { lstat, mkdir, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

/**
 * The place of `path` under `root`, and what is there. Undefined if it might be elsewhere: a model
 * works in this folder, and may have put a link on the way.
 */
export async function locate(
  root: string,
  path: string,
): Promise<{ file: string; stats?: Stats } | undefined> {
  let file = root;
  let stats: Stats | undefined;
  for (const name of path.split("/")) {
    if (/^\.{0,2}$|[\\\0]/.test(name) || (stats && !stats.isDirectory())) return undefined;
    file = join(file, name);
    stats = await lstat(file).catch((error: NodeJS.ErrnoException) =>
      error.code === "ENOENT" ? undefined : Promise.reject(error),
    );
    if (stats?.isSymbolicLink()) return undefined;
  }
  return { file, stats };
}

/** By a rename, so that no reader sees half of it, and a hard link's other name keeps its content. */
export async function replaceFile(
  file: string,
  content: Buffer | string,
  isExecutable = false,
): Promise<void> {
  const draft = join(dirname(file), `.${randomUUID()}.tmp`);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(draft, content, { flag: "wx", mode: isExecutable ? 0o755 : 0o644 });
  await rename(draft, file);
}
