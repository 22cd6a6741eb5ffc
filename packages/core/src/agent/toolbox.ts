import {
  checkCounts,
  defineTool,
  KeelsonError,
  type Runnable,
  type Tool,
  type ToolSource,
  unlessAborted,
} from "@keelson/contracts";
import { isRunnable } from "../turn/base-runnable.js";
import type { Scope } from "../turn/scope.js";
import { withApproval } from "./require-approval.js";
import { asTool, handoffTools } from "./runnable-tools.js";

export function isToolSource(entry: unknown): entry is ToolSource {
  return typeof (entry as Partial<ToolSource> | undefined)?.listTools === "function";
}

/** An agent's fixed tools, and the sources that it asks for more on each run. */
export class Toolbox {
  readonly fixed: readonly Tool[];
  readonly #sources: readonly ToolSource[];

  constructor(agentName: string, entries: readonly (Tool | ToolSource | Runnable)[]) {
    const names = new Set<string>();
    this.#sources = entries.filter(isToolSource);
    this.fixed = entries.flatMap((entry) => {
      if (isToolSource(entry)) return [];
      const tool = defineTool(isRunnable(entry) ? asTool(entry) : entry);
      if (names.has(tool.name))
        throw new KeelsonError("invalid_config", `Agent "${agentName}" has two tools named "${tool.name}".`);
      names.add(tool.name);
      checkCounts(`Tool "${tool.name}"`, { timeoutMs: tool.timeoutMs });
      return tool;
    });
  }

  get instructions(): string[] {
    return this.#sources.flatMap(({ instructions }) => instructions || []);
  }

  /** The tools of one run. Of two with one name the earlier stays, so that a source cannot replace the agent's own. */
  async open({ signal, handoffs = [] }: Scope): Promise<{ tools: readonly Tool[]; warnings: string[] }> {
    if (this.#sources.length + handoffs.length === 0) return { tools: this.fixed, warnings: [] };
    const listed = await unlessAborted(signal, () =>
      Promise.all(this.#sources.map((source) => source.listTools({ signal }))),
    );
    const tools = new Map<string, Tool>();
    const warnings: string[] = [];
    for (const tool of [...this.fixed, ...handoffTools(handoffs), ...listed.flat()]) {
      const earlier = tools.get(tool.name);
      // One tool may be listed twice under different rules, and every rule must hold.
      if (earlier && tool.needsApproval) tools.set(tool.name, withApproval(earlier, tool.needsApproval));
      else if (earlier) warnings.push(`A second tool named "${tool.name}" was left out.`);
      else tools.set(tool.name, tool);
    }
    return { tools: [...tools.values()], warnings };
  }
}
