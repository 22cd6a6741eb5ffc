import { randomUUID } from "node:crypto";
import { constants, type Dirent, realpathSync, type Stats, statSync } from "node:fs";
import {
  access,
  chmod,
  lstat,
  mkdir,
  opendir,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { abortError, KeelsonError } from "@keelson/contracts";
import { fileError, readRegularFile, requireRegular, tooLarge } from "./read-file.js";

const MAX_FOLDER_ENTRIES = 100_000;

export interface FolderEntry {
  name: string;
  type: "file" | "folder" | "other";
  linked: boolean;
}

/** A folder that no path leads out of, by `..` or by a link. Its errors name only the path that was asked for. */
export class ConfinedFolder {
  readonly #given: string;
  readonly #root: string;
  readonly #maxBytes: number;
  readonly #linksToHidden: boolean;

  constructor(root: string, maxBytes: number, { linksToHidden = true } = {}) {
    this.#linksToHidden = linksToHidden;
    this.#given = resolve(root);
    this.#maxBytes = maxBytes;
    try {
      this.#root = realpathSync.native(this.#given);
      if (!statSync(this.#root).isDirectory())
        throw new KeelsonError("invalid_input", `${this.#given}: this is not a folder.`);
    } catch (cause) {
      throw new KeelsonError("invalid_config", fileError(this.#given, cause).message, { cause });
    }
  }

  read(path: string, signal: AbortSignal): Promise<Buffer> {
    return this.#at(path, signal, (real) => readRegularFile(real, path, this.#maxBytes, signal));
  }

  /** Replaces the file in one step, so a failure leaves the old content, and a hard link elsewhere is not written through. */
  write(path: string, content: Buffer, signal: AbortSignal): Promise<void> {
    return this.#at(path, signal, async (real) => {
      if (content.length > this.#maxBytes) throw tooLarge(path, this.#maxBytes);
      // Without this, a missing root would get its temporary file in the folder above.
      const old = real === this.#root ? await lstat(real) : await lstat(real).catch(() => undefined);
      if (old) {
        requireRegular(old, path);
        await access(real, constants.W_OK);
      }
      await mkdir(dirname(real), { recursive: true });
      const temporary = join(dirname(real), `.${randomUUID()}.tmp`);
      try {
        await writeFile(temporary, content, { flag: "wx", mode: old ? 0o600 : 0o666 });
        if (old) await chmod(temporary, old.mode & 0o777);
        if (signal.aborted) throw abortError(signal);
        await rename(temporary, real);
      } finally {
        await rm(temporary, { force: true });
      }
    });
  }

  /** Sorted by name. Links that are broken or lead outside are left out. */
  list(path: string, signal: AbortSignal): Promise<FolderEntry[]> {
    return this.#at(path, signal, async (real) => {
      const entries: FolderEntry[] = [];
      for await (const entry of await opendir(real)) {
        if (signal.aborted) throw abortError(signal);
        const linked = entry.isSymbolicLink();
        const target = linked
          ? await this.#locate(join(real, entry.name))
              .then((target) => stat(target))
              .catch(() => undefined)
          : entry;
        if (target && entries.push({ name: entry.name, type: typeOf(target), linked }) > MAX_FOLDER_ENTRIES) {
          throw new KeelsonError(
            "limit_exceeded",
            `${path}: the folder is past the limit of ${MAX_FOLDER_ENTRIES} entries.`,
          );
        }
      }
      return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    });
  }

  /** Every entry below `path`, nearest first. It enters no hidden folder, `node_modules` or link to a folder. */
  async *walk(path: string, signal: AbortSignal): AsyncGenerator<FolderEntry & { path: string }> {
    const folders = [path];
    for (const folder of folders) {
      const entries = await this.list(folder, signal).catch((error: unknown) => {
        if (folder === path || signal.aborted) throw error;
        return [];
      });
      for (const entry of entries) {
        const child = posix.join(folder, entry.name);
        if (
          entry.type === "folder" &&
          !entry.linked &&
          !isHidden(entry.name) &&
          entry.name !== "node_modules"
        )
          folders.push(child);
        yield { ...entry, path: child };
      }
    }
  }

  async #at<Result>(
    path: string,
    signal: AbortSignal,
    work: (real: string) => Promise<Result>,
  ): Promise<Result> {
    if (signal.aborted) throw abortError(signal);
    try {
      return await work(await this.#locate(path));
    } catch (error) {
      throw fileError(path, error);
    }
  }

  /** The real location of a path, which need not exist yet. Every way out gets one answer, so nothing is learnt of what is there. */
  async #locate(path: string): Promise<string> {
    if (path.includes("\0")) throw new KeelsonError("invalid_input", "A path cannot hold a NUL character.");
    const outside = (): KeelsonError =>
      new KeelsonError(
        "forbidden",
        `${path}: this leads outside the folder, or through a broken link. Use a relative path inside the folder.`,
      );
    const inner =
      within(this.#root, resolve(this.#root, path)) ??
      (isAbsolute(path) ? within(this.#given, path) : undefined);
    if (inner === undefined) throw outside();

    let real = this.#root;
    for (const name of inner.split(sep)) {
      real = join(real, name);
      const stats = await lstat(real).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== "ENOENT") throw error;
      });
      if (!stats?.isSymbolicLink()) continue;
      const target = await realpath(real).catch(() => undefined);
      if (target === undefined || !this.#mayLinkTo(target)) throw outside();
      real = target;
    }
    return real;
  }

  #mayLinkTo(target: string): boolean {
    const inner = within(this.#root, target);
    if (inner === undefined) return false;
    // In a Kubernetes volume, every file is a link into a folder such as "..data".
    return this.#linksToHidden || !inner.split(sep).some((name) => isHidden(name) && !name.startsWith(".."));
  }
}

export function isHidden(name: string): boolean {
  return name.startsWith(".") && name !== ".";
}

function within(folder: string, path: string): string | undefined {
  const inner = relative(folder, path);
  return inner.split(sep)[0] === ".." || isAbsolute(inner) ? undefined : inner;
}

function typeOf(target: Dirent | Stats): FolderEntry["type"] {
  if (target.isFile()) return "file";
  return target.isDirectory() ? "folder" : "other";
}
