import {
  checkCounts,
  defineTool,
  KeelsonError,
  type MemoryProvider,
  type Model,
  type ModelSettings,
  type Schema,
  type Tool,
  toJsonSchema,
} from "@keelson/contracts";
import { MemoryManager, type MemoryManagerOptions } from "@keelson/memory";
import type { Registry } from "../registry.js";

export type Instructions =
  | string
  | ((run: { runId: string; sessionId: string; userId: string | undefined }) => string | Promise<string>);

export interface AgentOptions<Output = undefined> extends ModelSettings {
  name: string;
  /** Shown to callers, such as in the A2A card. The instructions never are. */
  description?: string;
  model: Model;
  instructions?: Instructions;
  tools?: readonly Tool[];
  /** The shape of the final answer, which the result then has as `output`. */
  output?: Schema<Output>;
  /** The options of a MemoryManager, such as `{ storage }`, or any MemoryProvider. Without it, every run starts afresh. */
  memory?: MemoryManagerOptions | MemoryProvider;
  /** The most model calls in one run. 25 by default. */
  maxSteps?: number;
  /** 2 minutes by default. */
  toolTimeoutMs?: number;
  /** A longer tool result is cut, and the model is told so. 100 KB by default. */
  maxToolOutputBytes?: number;
  /** Where the agent lists itself: the default registry, this one, or none. */
  registry?: Registry | false;
}

/** The options, checked and with their defaults. */
export interface AgentSetup {
  name: string;
  model: Model;
  settings: ModelSettings;
  instructions: Instructions | undefined;
  tools: readonly Tool[];
  output: Schema | undefined;
  history: MemoryProvider | undefined;
  manager: MemoryManager | undefined;
  maxSteps: number;
  toolTimeoutMs: number;
  maxToolOutputBytes: number;
}

export function prepareAgent(options: AgentOptions<unknown>): AgentSetup {
  const { name, model, instructions, temperature, maxOutputTokens, reasoning, memory } = options;
  const { maxSteps = 25, toolTimeoutMs = 120_000, maxToolOutputBytes = 100_000 } = options;
  if (typeof name !== "string" || !name.trim())
    throw new KeelsonError("invalid_config", "An agent needs a `name`.");
  if (typeof model?.generate !== "function") {
    throw new KeelsonError(
      "invalid_config",
      `Agent "${name}" needs a \`model\` from @keelson/llm, such as openai("gpt-4o") or ` +
        'modelRegistry.resolve("openai/gpt-4o").',
    );
  }
  checkCounts(`Agent "${name}"`, { maxSteps, toolTimeoutMs, maxToolOutputBytes, maxOutputTokens });
  const history =
    memory && (isProvider(memory) ? memory : new MemoryManager({ ...memory, model: memory.model ?? model }));
  // By shape, since the manager may come from another copy of its package.
  const manager = history && "buildContext" in history ? (history as MemoryManager) : undefined;
  return {
    name,
    model,
    settings: Object.fromEntries(
      Object.entries({ temperature, maxOutputTokens, reasoning }).filter(([, value]) => value !== undefined),
    ),
    instructions,
    tools: checkTools(name, [...(options.tools ?? []), ...(manager?.tools ?? [])]),
    output: checkOutput(name, options.output),
    history,
    manager,
    maxSteps,
    toolTimeoutMs,
    maxToolOutputBytes,
  };
}

export function checkOutput(agentName: string, output: Schema | undefined): Schema | undefined {
  if (!output) return undefined;
  const subject = `the output of agent "${agentName}"`;
  if (!output["~standard"]) {
    throw new KeelsonError(
      "invalid_schema",
      `Give ${subject} as a Standard Schema, such as z.object({ … }).`,
    );
  }
  toJsonSchema(output, subject);
  return output;
}

function isProvider(memory: MemoryManagerOptions | MemoryProvider): memory is MemoryProvider {
  return typeof (memory as Partial<MemoryProvider>).write === "function";
}

function checkTools(agentName: string, tools: readonly Tool[]): Tool[] {
  const names = new Set<string>();
  return tools.map((tool) => {
    if (names.has(tool.name)) {
      throw new KeelsonError("invalid_config", `Agent "${agentName}" has two tools named "${tool.name}".`);
    }
    names.add(tool.name);
    checkCounts(`Tool "${tool.name}"`, { timeoutMs: tool.timeoutMs });
    return defineTool(tool);
  });
}
