import type { Locals, RunInfo } from "./caller.js";
import { KeelsonError } from "./errors.js";
import type { ImagePart, TextPart } from "./messages.js";
import { type JsonSchema, type Schema, toJsonSchema } from "./schema.js";

/** What a model is told about a tool. */
export interface ToolSpec {
  name: string;
  description?: string;
  parameters: Schema | JsonSchema;
  /** Shown to the model in place of `parameters`, for a schema that cannot describe itself. */
  jsonSchema?: JsonSchema;
}

/** A run gives every field. Those that are optional here may be left out by a test that calls a tool itself. */
export interface ToolContext extends Partial<RunInfo> {
  callId: string;
  /** The same each time that this call is made, and different for every other. Pass it to an API that takes one. */
  idempotencyKey: string;
  runId: string;
  sessionId: string;
  userId: string | undefined;
  /** Fires when the run is aborted or the call times out. The run does not wait for a tool that ignores it. */
  signal: AbortSignal;
}

// Written as a method, so that a Tool of any arguments fits a list of Tools.
type ApprovalRule<Args, Context> = { rule(args: Args, context: Context): boolean | Promise<boolean> }["rule"];

export interface Tool<Args = unknown, Context = ToolContext> extends ToolSpec {
  description: string;
  parameters: Schema<Args>;
  /** Overrides the agent's `toolTimeoutMs`. */
  timeoutMs?: number;
  /** Whether a call may safely be made twice. If so, one that a crash cut short is made again. */
  idempotent?: boolean;
  /** Whether a person must approve a call first. A rule gets the validated arguments; if it throws, the tool does not run. */
  needsApproval?: boolean | ApprovalRule<Args, Context>;
  /**
   * A string or `toolContent(…)` goes to the model as it is, and anything else as JSON. The message of a thrown error
   * goes to the model too, so keep secrets out of it.
   */
  execute(args: Args, context: Context): unknown;
}

/** A set of tools that may change, such as a toolkit, an MCP server or some skills. An agent asks once for each run. */
export interface ToolSource {
  /** A source that is down reports that itself and gives none, so that the run goes on. It must be quick when nothing has changed. */
  listTools(options: { signal?: AbortSignal }): readonly Tool[] | Promise<readonly Tool[]>;
  /** Follows the agent's own instructions. */
  readonly instructions?: string;
}

const TOOL_CONTENT = Symbol.for("keelson.tool-content");

export interface ToolContent {
  parts: (TextPart | ImagePart)[];
}

/** A tool's result that has images. */
export function toolContent(parts: readonly (TextPart | ImagePart)[]): ToolContent {
  return Object.assign({ parts: [...parts] }, { [TOOL_CONTENT]: true });
}

export function isToolContent(value: unknown): value is ToolContent {
  return typeof value === "object" && value !== null && TOOL_CONTENT in value;
}

// The names that every supported provider accepts.
const PORTABLE_NAME = /^[A-Za-z_][A-Za-z0-9_-]{0,63}$/;

/**
 * Checks a tool once, where it is written, and infers the type of its arguments.
 *
 * @example
 * const weather = defineTool({
 *   name: "weather",
 *   description: "The forecast for a city",
 *   parameters: z.object({ city: z.string() }),
 *   execute: ({ city }) => forecast(city),
 * });
 */
export function defineTool<Args, Known = Locals>(
  tool: Tool<Args, Omit<ToolContext, "locals"> & RunInfo<Known>>,
): Tool<Args> {
  toolJsonSchema(tool);
  if (typeof tool.execute !== "function") {
    throw new KeelsonError("invalid_config", `Tool "${tool.name}" needs an \`execute\` function.`);
  }
  if (!("~standard" in tool.parameters)) {
    throw new KeelsonError(
      "invalid_schema",
      `The \`parameters\` of tool "${tool.name}" must be a Standard Schema, such as z.object({ … }). ` +
        "For a JSON Schema, use z.fromJSONSchema(schema).",
    );
  }
  return tool as Tool<Args>;
}

/** The JSON Schema of a tool's arguments. Throws, naming the tool, if no provider could be sent it. */
export function toolJsonSchema(tool: ToolSpec): JsonSchema {
  if (typeof tool.name !== "string" || !PORTABLE_NAME.test(tool.name)) {
    throw new KeelsonError(
      "invalid_config",
      `Tool name ${JSON.stringify(tool.name)} is not valid. ` +
        'Use up to 64 letters, digits, "_" or "-", starting with a letter or "_".',
    );
  }
  if (!tool.parameters || !["object", "function"].includes(typeof tool.parameters)) {
    const message = `Tool "${tool.name}" needs \`parameters\`. Use z.object({}) if it takes none.`;
    throw new KeelsonError("invalid_schema", message);
  }
  const schema = tool.jsonSchema ?? toJsonSchema(tool.parameters, `tool "${tool.name}"`);
  if (schema.type !== undefined && schema.type !== "object") {
    throw new KeelsonError(
      "invalid_schema",
      `The \`parameters\` of tool "${tool.name}" must describe an object.`,
    );
  }
  return schema;
}
