import { createHash } from "node:crypto";

const PORTABLE = /^[A-Za-z_][\w-]{0,63}$/;
const MAX_NAME = 64;
const MAX_PREFIX = 32;

export interface ToolOwner {
  server: string;
  tool: string;
}

/**
 * Gives tools the names that models see. A name, once given, never passes to another tool. `server__` is
 * reserved for that server, so a renamed tool's name does not depend on what the other servers offer.
 */
export class ToolNames {
  readonly #servers: readonly string[];
  readonly #prefixes = new Map<string, string>();
  #owners = new Map<string, ToolOwner>();
  #given = new Map<string, string>();

  constructor(servers: readonly string[]) {
    this.#servers = servers;
    const stems = servers.map(stemOf);
    for (const server of servers) {
      const stem = stemOf(server);
      const isShared = stem !== server && stems.indexOf(stem) !== stems.lastIndexOf(stem);
      this.#prefixes.set(server, `${isShared ? `${stem}_${digest(server)}` : stem}__`);
    }
  }

  /** For a look at the names that would be given, which gives none. */
  copy(): ToolNames {
    const copy = new ToolNames(this.#servers);
    copy.#owners = new Map(this.#owners);
    copy.#given = new Map(this.#given);
    return copy;
  }

  ownerOf(name: string): ToolOwner | undefined {
    return this.#owners.get(name);
  }

  /** The names of `tools`, in their order. */
  assign(server: string, tools: readonly string[], alwaysPrefix = false): string[] {
    const keyOf = (tool: string): string => JSON.stringify([server, tool]);
    const give = (tool: string, name: string): void => {
      if (this.#given.has(keyOf(tool)) || this.#owners.has(name) || !PORTABLE.test(name)) return;
      this.#owners.set(name, { server, tool });
      this.#given.set(keyOf(tool), name);
    };
    const prefix = this.#prefixes.get(server);
    const reserved = [...this.#prefixes.values()].filter((other) => other !== prefix);
    const sorted = tools.toSorted();
    for (const tool of sorted) {
      if (!alwaysPrefix && !reserved.some((other) => tool.startsWith(other))) give(tool, tool);
    }
    for (const tool of sorted) give(tool, prefix + tool);
    for (const tool of sorted) {
      const name = prefix + tool.replace(/[^\w-]/g, "_");
      give(tool, name);
      for (let salt = ""; !this.#given.has(keyOf(tool)); salt += "+") {
        const suffix = `_${digest(tool + salt)}`;
        give(tool, name.slice(0, MAX_NAME - suffix.length) + suffix);
      }
    }
    return tools.map((tool) => this.#given.get(keyOf(tool)) ?? tool);
  }
}

/** Has no "__" and no "_" at its end, so that no server's prefix starts with another's. */
function stemOf(server: string): string {
  const stem = server.replace(/[^A-Za-z0-9-]+/g, "_").replace(/^(?=[\d-])/, "_");
  return stem.slice(0, MAX_PREFIX).replace(/_$/, "") || "mcp";
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}
