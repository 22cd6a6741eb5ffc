import { randomBytes } from "node:crypto";
import { type ModelRequest, type ModelResponse, type Part, partsOf, type ToolCall } from "@keelson/contracts";
import { scratchpadText } from "../protocol/json.js";
import { type NASOutput, requestsOf } from "../protocol/types.js";
import { NASParseError } from "../reader/parse-error.js";
import { answerText } from "./answer.js";
import { scratchpadPart } from "./carried-scratchpad.js";
import { choiceRule } from "./request.js";

/** Why a reply that parsed does not answer the request, if it does not. */
function objectionTo(reply: NASOutput, request: ModelRequest): string | undefined {
  const { toolChoice = "auto", output } = request;
  const names = requestsOf(reply).map(({ name }) => name);
  const isAllowed =
    typeof toolChoice === "object"
      ? names.length > 0 && names.every((name) => name === toolChoice.name)
      : toolChoice === "auto" || (toolChoice === "required") === names.length > 0;
  if (!isAllowed) return choiceRule(request);
  return names.length > 0 || answerText(reply, output)
    ? undefined
    : 'It has neither "content" nor a "toolRequest".';
}

/**
 * The response as a native model would give it, or what is wrong with the reply. The inner model's
 * reasoning is left out, since it drafts and quotes the scratchpad.
 */
export function toResponse(
  reply: NASOutput | NASParseError,
  inner: ModelResponse,
  request: ModelRequest,
  earlierScratchpad: string,
): ModelResponse | NASParseError | string {
  if (reply instanceof NASParseError) return reply;
  const objection = objectionTo(reply, request);
  if (objection) return objection;

  const text = answerText(reply, request.output);
  const toolCalls = toToolCalls(reply, request);
  // Notes that the model left alone are carried forward, so that they outlive the history's window.
  const scratchpad = reply.scratchpad === null ? earlierScratchpad : scratchpadText(reply.scratchpad);
  const parts: Part[] = toolCalls.map((call) => ({ type: "tool-call", ...call }));
  if (scratchpad || earlierScratchpad) parts.push(scratchpadPart(scratchpad));
  const content = parts.length === 0 ? text : [...(text ? partsOf(text) : []), ...parts];
  return {
    ...factsOf(inner),
    text,
    toolCalls,
    finishReason: toolCalls.length > 0 ? "tool-calls" : "stop",
    message: { role: "assistant", content },
  };
}

/** The response to a request that the model or its provider declined. `text` is what had been shown by then. */
export function toRefusal(text: string, inner: ModelResponse): ModelResponse {
  // Prose in place of an object is the refusal's wording.
  const refusal = inner.refusal ?? (inner.text.includes("{") ? undefined : inner.text);
  return {
    ...factsOf(inner),
    ...(refusal && { refusal }),
    text,
    toolCalls: [],
    finishReason: inner.finishReason,
    message: { role: "assistant", content: text || refusal || "" },
  };
}

function factsOf(
  inner: ModelResponse,
): Pick<ModelResponse, "usage" | "rawFinishReason" | "warnings" | "raw"> {
  const { usage, rawFinishReason, warnings, raw } = inner;
  return {
    usage,
    ...(rawFinishReason && { rawFinishReason }),
    ...(warnings?.length && { warnings }),
    ...(raw !== undefined && { raw }),
  };
}

function toToolCalls(reply: NASOutput, { messages }: ModelRequest): ToolCall[] {
  const parts = messages.flatMap(({ content }) => partsOf(content));
  const usedIds = new Set(parts.flatMap((part) => (part.type === "tool-call" ? part.id : [])));
  return requestsOf(reply).map(({ id: written, name, args }) => {
    const id = written && !usedIds.has(written) ? written : `call_${randomBytes(6).toString("hex")}`;
    usedIds.add(id);
    return { id, name, args };
  });
}
