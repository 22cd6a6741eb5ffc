import { mkdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { isKeelsonError, KeelsonError, type OwnerScope } from "@keelson/contracts";
import { digest } from "@keelson/core/authoring";
import type { Backend } from "../backend.js";
import type { CodingAgentOptions } from "../options.js";
import { locate } from "./confined.js";
import { type Guidance, loadGuidance } from "./guidance.js";
import { writeFiles } from "./write-files.js";

export interface WorkspacesOptions
  extends Pick<CodingAgentOptions, "instructions" | "skills" | "sharedWorkspace"> {
  root: string | undefined;
  /** Tells this agent's files from those of another in the same folder. */
  agent: string;
  backend: Pick<Backend, "layout" | "isAttached">;
  warn(message: string): void;
}

/** The folders in which an agent's owners work. */
export class Workspaces {
  readonly #options: WorkspacesOptions;
  readonly #root: string;
  readonly #writing = new Map<string, Promise<string[]>>();
  readonly #reported = new Set<string>();
  #guidance: Promise<Guidance> | undefined;

  constructor(options: WorkspacesOptions) {
    this.#options = options;
    this.#root = resolve(options.root ?? "workspace");
  }

  /** Read once, unless that fails. */
  load(): Promise<Guidance> {
    this.#guidance ??= loadGuidance(this.#options, this.#options.backend.layout).catch((error: unknown) => {
      this.#guidance = undefined;
      throw error;
    });
    return this.#guidance;
  }

  /** Undefined for the folder of a program that someone else started. */
  directoryOf(owner: OwnerScope): string | undefined {
    const { root, backend, instructions, skills } = this.#options;
    const folder = this.#folderOf(owner);
    const isTheirs = backend.isAttached && root === undefined && !folder && !instructions && !skills?.length;
    return isTheirs ? undefined : join(this.#root, folder);
  }

  /** Makes the owner's folder, and writes its files. Resolves to the instructions that the program will not read there. */
  async prepare(owner: OwnerScope): Promise<string> {
    const { backend, warn } = this.#options;
    const { instructions, files } = await this.load();
    const folder = this.#folderOf(owner);
    // The folder may be on another machine.
    if (backend.isAttached && !folder && files.length === 0) return "";

    const writing =
      this.#writing.get(folder) ?? this.#write(folder).finally(() => this.#writing.delete(folder));
    this.#writing.set(folder, writing);
    const kept = await writing;
    for (const file of kept.map((path) => join(this.#root, folder, path))) {
      if (!this.#reported.has(file))
        warn(
          `${file} was left as it is: it is someone's own, or is behind a link. Remove it to get the configured one.`,
        );
      this.#reported.add(file);
    }
    return backend.layout.readsInstructions && !kept.includes(backend.layout.instructions)
      ? ""
      : instructions;
  }

  async #write(folder: string): Promise<string[]> {
    const directory = join(this.#root, folder);
    try {
      if (folder && !(await locate(this.#root, folder)))
        throw new KeelsonError("invalid_config", `The workspace's ${folder} is a link, or is inside a file.`);
      await mkdir(directory, { recursive: true });
      return await writeFiles(directory, (await this.load()).files, `.keelson/${this.#options.agent}.json`);
    } catch (cause) {
      if (isKeelsonError(cause)) throw cause;
      const { code } = cause as NodeJS.ErrnoException;
      throw new KeelsonError("invalid_config", `The workspace ${directory} cannot be written (${code}).`, {
        cause,
      });
    }
  }

  #folderOf({ userId, orgId }: OwnerScope): string {
    const { sharedWorkspace } = this.#options;
    if (sharedWorkspace ?? (userId ?? orgId) === undefined) return "";
    const own = userId === undefined ? "anonymous" : `users/${folderName(userId)}`;
    return orgId === undefined ? own : `orgs/${folderName(orgId)}/${own}`;
  }
}

/** The hash keeps apart ids that differ only in case or punctuation. */
function folderName(id: string): string {
  const readable = id.toLowerCase().replace(/[^a-z\d]+/g, "_");
  return `${readable.slice(0, 32)}-${digest(id).slice(0, 16)}`;
}
