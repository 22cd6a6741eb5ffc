import {
  KeelsonError,
  type Model,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  type Part,
  type ToolCall,
  throwIfAborted,
  unlessAborted,
} from "@keelson/contracts";
import { finishReasonOf, type ScriptedReply, usageOf } from "./scripted-reply.js";
import { splitWords } from "./words.js";

/** A string is the reply's text, and an Error is thrown. */
export type ScriptedOutcome = string | Error | ScriptedReply;

export type ScriptedResponder = (request: ModelRequest) => ScriptedOutcome | Promise<ScriptedOutcome>;

export type ScriptedStep = ScriptedOutcome | ScriptedResponder;

export interface ScriptedModelOptions {
  /** "scripted" when absent. */
  provider?: string;
  /** "scripted" when absent. */
  modelId?: string;
}

export interface ScriptedModel extends Model {
  /** Each request as it was when it arrived, oldest first. */
  readonly requests: ModelRequest[];
}

/**
 * A Model that takes one step of a script for each call, or asks one function every time.
 *
 * @example
 * const model = scriptedModel([{ toolCalls: [{ name: "weather", args: { city: "Oslo" } }] }, "It rains."]);
 */
export function scriptedModel(
  steps: readonly ScriptedStep[] | ScriptedResponder,
  { provider = "scripted", modelId = "scripted" }: ScriptedModelOptions = {},
): ScriptedModel {
  if (typeof steps !== "function" && !Array.isArray(steps)) {
    throw new KeelsonError("invalid_config", "scriptedModel takes an array of steps, or one function.");
  }
  const requests: ModelRequest[] = [];
  let stepsTaken = 0;
  let idsGiven = 0;

  function nextStep(request: ModelRequest): ScriptedStep {
    if (typeof steps === "function") return steps;
    const step = steps[stepsTaken++];
    if (step !== undefined) return step;
    const last = request.messages.at(-1);
    throw new KeelsonError(
      "invalid_config",
      `The script ran out: it has ${steps.length} step${steps.length === 1 ? "" : "s"}, and this is ` +
        `call ${stepsTaken}${last ? `, which follows a message of role "${last.role}"` : ""}. Add a step.`,
    );
  }

  async function generate(request: ModelRequest): Promise<ModelResponse> {
    throwIfAborted(request.signal);
    const received = snapshot(request);
    requests.push(received);
    const step = nextStep(received);
    const outcome =
      typeof step === "function"
        ? await unlessAborted(request.signal, async () => step(snapshot(request)))
        : step;
    if (outcome instanceof Error) throw outcome;
    if (typeof outcome !== "string" && (typeof outcome !== "object" || outcome === null)) {
      throw new KeelsonError("invalid_config", `A step gave ${outcome}, not a string, a reply or an Error.`);
    }
    const reply = typeof outcome === "string" ? { text: outcome } : outcome;
    return toResponse(reply, received, () => `call_${++idsGiven}`);
  }

  async function* stream(request: ModelRequest): AsyncGenerator<ModelEvent> {
    const response = await generate(request);
    const events: ModelEvent[] = [
      ...splitWords(response.reasoning ?? "").map((text) => ({ type: "reasoning.delta" as const, text })),
      ...splitWords(response.text).map((text) => ({ type: "text.delta" as const, text })),
      { type: "finish", response },
    ];
    for (const event of events) {
      throwIfAborted(request.signal);
      yield event;
    }
  }

  return { provider, modelId, requests, generate, stream };
}

// Schemas and the signal cannot be cloned, so they stay the caller's own objects.
function snapshot(request: ModelRequest): ModelRequest {
  return {
    ...request,
    messages: structuredClone(request.messages),
    ...(request.tools && { tools: [...request.tools] }),
    ...(request.keys && { keys: { ...request.keys } }),
  };
}

function toResponse(reply: ScriptedReply, request: ModelRequest, newId: () => string): ModelResponse {
  const { text = "", reasoning, refusal } = reply;
  const toolCalls = (reply.toolCalls ?? []).map(
    ({ id = newId(), name, args = {}, invalidArgs }): ToolCall =>
      invalidArgs === undefined
        ? { id, name, args: structuredClone(args) }
        : { id, name, args: {}, invalidArgs },
  );
  const parts: Part[] = [];
  if (reasoning) parts.push({ type: "reasoning", text: reasoning });
  if (text) parts.push({ type: "text", text });
  for (const call of toolCalls) parts.push({ type: "tool-call", ...structuredClone(call) });
  return {
    text,
    toolCalls,
    usage: usageOf(reply, request.messages),
    finishReason: finishReasonOf(reply),
    ...(reasoning && { reasoning }),
    ...(refusal !== undefined && { refusal }),
    message: { role: "assistant", content: parts.every(({ type }) => type === "text") ? text : parts },
  };
}
