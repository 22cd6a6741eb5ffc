import {
  KeelsonError,
  type Locals,
  type MemoryProvider,
  type Middleware,
  type Model,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type Schema,
} from "@keelson/contracts";
import { MemoryManager, type MemoryManagerOptions } from "@keelson/memory";
import { checkMiddleware } from "../middleware/compose.js";
import { noteDefinition } from "../namesakes.js";
import { type Registry, registry } from "../registry.js";

/** What an agent, a team and a workflow all take. */
export interface RunnableOptions {
  name: string;
  /** Shown to callers, and to a model that chooses among several. The instructions never are. */
  description?: string;
  /** The options of a MemoryManager, such as `{ storage }`, or any MemoryProvider. Without it, every run starts afresh. */
  memory?: MemoryManagerOptions | MemoryProvider;
  /** Where it lists itself: the default registry, this one, or none. */
  registry?: Registry | false;
}

/** For a Runnable that applies middleware itself. */
export interface MiddlewareOptions<Known = Locals> {
  /** Types the caller's `locals`, and refuses a run whose locals do not fit. */
  localsSchema?: Schema<Known>;
  /** Goes around its input, and around the model calls, tool calls and text of itself and its children. */
  middleware?: readonly Middleware<NoInfer<Known>>[];
}

export function checkMiddlewareOptions<Known>(
  subject: string,
  { localsSchema, middleware }: MiddlewareOptions<Known>,
): { localsSchema: Schema | undefined; middleware: readonly Middleware[] } {
  if (localsSchema !== undefined && !localsSchema?.["~standard"]) {
    throw new KeelsonError(
      "invalid_schema",
      `${subject}: localsSchema must be a Standard Schema, such as z.object({ … }).`,
    );
  }
  return { localsSchema, middleware: checkMiddleware(subject, middleware) };
}

/** The name, memory and listing that they have in common. */
export abstract class BaseRunnable implements Runnable {
  abstract readonly kind: Runnable["kind"];
  readonly name: string;
  readonly description: string | undefined;
  readonly history: MemoryProvider | undefined;
  /** Its long-term memory. Null if it has no `memory`, or a plain MemoryProvider. */
  readonly memory: MemoryManager | null;

  /** `subject` is "An agent" or the like, for errors. `model` is lent to a manager that has none of its own. */
  constructor(subject: string, { name, description, memory }: RunnableOptions, model: Model | undefined) {
    if (typeof name !== "string" || !name.trim())
      throw new KeelsonError("invalid_config", `${subject} needs a \`name\`.`);
    if (model !== undefined && typeof model?.generate !== "function") throw needsModel(`"${name}"`);
    this.name = name;
    this.description = description;
    this.history =
      !memory || "write" in memory ? memory : new MemoryManager({ ...memory, model: memory.model ?? model });
    // By shape, since the manager may come from another copy of its package.
    this.memory = this.history && "buildContext" in this.history ? (this.history as MemoryManager) : null;
  }

  abstract stream(input: RunInput, context?: RunContext): AsyncIterable<RunEvent>;
}

export function needsModel(subject: string): KeelsonError {
  return new KeelsonError(
    "invalid_config",
    `${subject} needs a \`model\` from @keelson/llm, such as openai("gpt-4o") or modelRegistry.resolve("openai/gpt-4o").`,
  );
}

export function register(runnable: Runnable, options: RunnableOptions): void {
  const { registry: chosen = registry } = options;
  noteDefinition(runnable, options);
  if (chosen) chosen.add(runnable);
}

export function isRunnable(value: unknown): value is Runnable {
  const { stream, name } = (value ?? {}) as Partial<Runnable>;
  return typeof stream === "function" && typeof name === "string";
}
