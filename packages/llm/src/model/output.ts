import { isObject, type JsonSchema, parseJson } from "@keelson/contracts";
import { anthropicOutputSchema, strictOutputSchema } from "../schema/closed.js";
import { geminiSchema } from "../schema/gemini.js";
import { removeStrictNulls } from "../schema/strict-nulls.js";
import { allSchemas, cached, isPlainObjectSchema, optionalKeys } from "../schema/tree.js";

/**
 * The best that a model offers for structured output: a provider's own schema mode, a schema that the
 * server may or may not enforce, any JSON object, or nothing but the prompt.
 */
export type OutputSupport = "openai" | "anthropic" | "gemini" | "schema" | "json" | "prompt";

export type OutputFormat = { type: "schema"; schema: JsonSchema; strict: boolean } | { type: "json" };

export interface OutputPlan {
  format?: OutputFormat;
  /** To be added to the system prompt. */
  instruction?: string;
  /** Whether an answer that opens so will need no change, and can be streamed. */
  isFinalAsWritten(opening: string): boolean;
  /** The answer as JSON in the shape of the caller's schema, or `undefined` if `text` holds no JSON. */
  restore(text: string): string | undefined;
}

/** Providers refuse their JSON mode unless the prompt names JSON. */
export const JSON_INSTRUCTION = "Reply with one JSON object.";

export function hasJsonMode(support: OutputSupport): boolean {
  return support !== "anthropic" && support !== "prompt";
}

const WRAPPER_KEY = "value";

const plansOf = cached((): Partial<Record<OutputSupport, OutputPlan>> => ({}));

/** `schema` must be normalized. */
export function planOutput(schema: JsonSchema, support: OutputSupport): OutputPlan {
  const plans = plansOf(schema);
  plans[support] ??= choosePlan(schema, support);
  return plans[support];
}

function choosePlan(schema: JsonSchema, support: OutputSupport): OutputPlan {
  const isWrapped = !isPlainObjectSchema(schema);
  const { $defs, ...value } = schema;
  const rooted: JsonSchema = isWrapped
    ? {
        type: "object",
        properties: { [WRAPPER_KEY]: value },
        required: [WRAPPER_KEY],
        ...($defs ? { $defs } : {}),
      }
    : schema;
  const unwrap = isWrapped ? unwrapValue : undefined;

  if (support === "gemini") return plan({ type: "schema", schema: geminiSchema(schema), strict: false });
  if (support === "anthropic") {
    const closed = anthropicOutputSchema(rooted);
    if (closed) return plan({ type: "schema", schema: closed, strict: true }, unwrap);
  }
  if (support === "openai") {
    const strict = strictOutputSchema(rooted);
    if (!strict) return plan({ type: "schema", schema: rooted, strict: false }, unwrap);
    const format: OutputFormat = { type: "schema", schema: strict, strict: true };
    if (allSchemas(rooted).flatMap(optionalKeys).length === 0) return plan(format, unwrap);
    return plan(format, (answer) => {
      const cleaned = removeStrictNulls(answer, rooted);
      return unwrap ? unwrap(cleaned) : cleaned;
    });
  }
  // A server that constrains its sampling does not always show the model the schema.
  if (support === "schema") {
    const format: OutputFormat = { type: "schema", schema: rooted, strict: false };
    return { ...plan(format, unwrap), instruction: instructionFor(rooted) };
  }
  const format: OutputFormat | undefined = support === "json" && !isWrapped ? { type: "json" } : undefined;
  return { ...plan(format), instruction: instructionFor(schema) };
}

function plan(format: OutputFormat | undefined, reshape?: (answer: unknown) => unknown): OutputPlan {
  return {
    format,
    isFinalAsWritten: (opening) => !reshape && /^[[{]/.test(opening),
    restore(text): string | undefined {
      const json = findJson(text);
      return json !== undefined && reshape ? JSON.stringify(reshape(JSON.parse(json))) : json;
    },
  };
}

function unwrapValue(answer: unknown): unknown {
  return isObject(answer) && WRAPPER_KEY in answer ? answer[WRAPPER_KEY] : answer;
}

function instructionFor(schema: JsonSchema): string {
  return (
    "When you give your final answer, after any tool calls, write only JSON that fits this JSON Schema, " +
    `with no other text and no code fence:\n${JSON.stringify(schema)}`
  );
}

/** The JSON in an answer, which a model under no constraint may put in a fence, or after thinking or prose. */
function findJson(text: string): string | undefined {
  if (parseJson(text) !== undefined) return text;
  const answer = text.split("</think>").at(-1) ?? text;
  const fenced = answer.slice(answer.indexOf("```") + 3, answer.lastIndexOf("```")).replace(/^json/i, "");
  // From the first bracket only, so that a piece of a broken answer is never taken for the whole.
  const start = answer.search(/[[{]/);
  const bracketed = answer.slice(start, answer.lastIndexOf(answer[start] === "[" ? "]" : "}") + 1);
  const candidates = [answer, answer.includes("```") ? fenced : "", start < 0 ? "" : bracketed];
  return candidates.find((candidate) => parseJson(candidate) !== undefined)?.trim();
}
