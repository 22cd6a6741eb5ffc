import { KeelsonError } from "./errors.js";
import { type JsonSchema, type Schema, toJsonSchema } from "./schema.js";

/** What a model is told about a tool. */
export interface ToolSpec {
  name: string;
  description?: string;
  parameters: Schema | JsonSchema;
  /** Shown to the model in place of `parameters`, for a schema that cannot describe itself. */
  jsonSchema?: JsonSchema;
}

export interface ToolContext {
  callId: string;
  runId: string;
  sessionId: string;
  userId: string | undefined;
  /** Fires when the run is aborted or the call times out. The run does not wait for a tool that ignores it. */
  signal: AbortSignal;
}

export interface Tool<Args = unknown> extends ToolSpec {
  description: string;
  parameters: Schema<Args>;
  /** Overrides the agent's `toolTimeoutMs`. */
  timeoutMs?: number;
  /**
   * A string goes to the model as it is, and anything else as JSON. The message of a thrown error
   * goes to the model too, so keep secrets out of it.
   */
  execute(args: Args, context: ToolContext): unknown;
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
export function defineTool<Args>(tool: Tool<Args>): Tool<Args> {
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
  return tool;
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
