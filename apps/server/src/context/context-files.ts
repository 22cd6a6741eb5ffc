import { resolve } from "node:path";
import type { ConfigAgent } from "../config/schema.js";
import type { Log } from "../logging/log.js";
import { ContextFile } from "./context-file.js";

/** Each agent's context file. Agents that name one path share it. */
export class ContextFiles {
  readonly #byAgent = new Map<string, ContextFile>();

  static async open(
    agents: readonly Pick<ConfigAgent, "name" | "contextFile">[],
    directory: string,
    log: Log,
  ): Promise<ContextFiles> {
    const contexts = new ContextFiles();
    for (const [index, { name, contextFile }] of agents.entries()) {
      if (contextFile === false) continue;
      const path = resolve(directory, contextFile ?? (index === 0 ? "context.md" : `context.${name}.md`));
      const shared = contexts.#files.find((file) => file.path === path);
      contexts.#byAgent.set(name, shared ?? new ContextFile(path, (problem) => log.warn(problem)));
    }
    await Promise.all(contexts.#files.map((file) => file.refresh()));
    return contexts;
  }

  /** The agents that have one, in the config's order. */
  get agents(): string[] {
    return [...this.#byAgent.keys()];
  }

  of(agent: string): ContextFile | undefined {
    return this.#byAgent.get(agent);
  }

  inUse(): string[] {
    return this.#files.filter(({ text }) => text).map(({ path }) => path);
  }

  problems(): string[] {
    return this.#files.flatMap(({ problem }) => problem ?? []);
  }

  get #files(): ContextFile[] {
    return [...new Set(this.#byAgent.values())];
  }
}
