import { createHash, randomUUID } from "node:crypto";
import { constants, statSync } from "node:fs";
import { access, copyFile, mkdir, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { errorMessage, KeelsonError, type Tool, type ToolSource } from "@keelson/contracts";
import { loadInstructions } from "@keelson/tools";

// What `loadInstructions` reads back.
const MAX_BYTES = 1024 * 1024;

/** A Markdown file that follows an agent's instructions. It is a source of no tools, so that each run looks at it anew. */
export class ContextFile implements ToolSource {
  readonly path: string;
  /** Empty while there is no file. */
  text = "";
  /** Why the file that is there cannot be used. */
  problem: string | undefined;
  readonly #onProblem: (problem: string) => void;
  #version: string | undefined;
  #reading: Promise<void> = Promise.resolve();

  constructor(path: string, onProblem: (problem: string) => void) {
    this.path = path;
    this.#onProblem = onProblem;
  }

  get instructions(): string | undefined {
    return this.text
      ? `What is known of your tools and data. It is background, and may be out of date:\n\n${this.text}`
      : undefined;
  }

  async listTools(): Promise<Tool[]> {
    await this.refresh();
    return [];
  }

  /** Reads the file if it has changed, by a build, another process or an editor. It never rejects. */
  refresh(): Promise<void> {
    const version = versionOf(this.path);
    if (version === this.#version) return this.#reading;
    const isFirst = this.#version === undefined;
    this.#version = version;
    this.#reading = this.#reading.then(async () => {
      try {
        [this.text, this.problem] = [version ? await loadInstructions(this.path) : "", undefined];
      } catch (error) {
        [this.text, this.problem] = ["", `A context file is left out: ${errorMessage(error)}`];
        if (!isFirst) this.#onProblem(this.problem);
      }
    });
    return this.#reading;
  }

  /** For before a build, so that no model is paid for an answer that cannot be kept. */
  async checkWritable(): Promise<void> {
    await this.#writing(async (target) => {
      await mkdir(dirname(target), { recursive: true });
      await access(dirname(target), constants.W_OK);
    });
  }

  /** Replaces the file in one step. One that is not as the last build left it is copied first, and this resolves to the copy's name. */
  async replace(text: string): Promise<string | undefined> {
    const content = `${text}\n`;
    if (Buffer.byteLength(content) > MAX_BYTES || content.includes("\0"))
      throw new KeelsonError(
        "invalid_output",
        "The agent's answer is not text of up to 1 MB, so the context is unchanged.",
      );
    const backup = await this.#writing(async (target) => {
      const receipt = join(dirname(target), `.${basename(target)}.sha256`);
      const partial = `${target}.${randomUUID()}.partial`;
      const old = await stat(target).catch(() => undefined);
      const copy = old && (await backUpUnlessBuilt(target, receipt));
      try {
        await writeFile(partial, content, { flag: "wx", mode: old?.mode, flush: true });
        await writeFile(receipt, digest(content));
        await rename(partial, target);
      } finally {
        await rm(partial, { force: true });
      }
      return copy;
    });
    await this.refresh();
    return backup;
  }

  /** `work` gets the real file, so that a link to it stays a link. */
  async #writing<Result>(work: (target: string) => Promise<Result>): Promise<Result> {
    try {
      return await work(await realpath(this.path).catch(() => this.path));
    } catch (cause) {
      const reason = (cause as NodeJS.ErrnoException).code ?? "an error";
      const message = `Cannot write ${basename(this.path)} (${reason}). Give the agent a contextFile in a folder that the server may write to.`;
      throw new KeelsonError("invalid_config", message, { cause });
    }
  }
}

/** Empty if there is no file. Synchronous, since it is on every run's path and costs less than a trip to a thread. */
function versionOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : "";
  } catch (error) {
    return errorMessage(error);
  }
}

async function backUpUnlessBuilt(target: string, receipt: string): Promise<string | undefined> {
  const built = await readFile(receipt, "utf8").catch(() => "");
  if (built === digest(await readFile(target))) return undefined;
  const backup = `${target}.${new Date().toISOString().replace(/[-:.]/g, "")}.bak`;
  await copyFile(target, backup, constants.COPYFILE_EXCL);
  return basename(backup);
}

function digest(content: string | Buffer): string {
  return createHash("sha256").update(content).digest("hex");
}
