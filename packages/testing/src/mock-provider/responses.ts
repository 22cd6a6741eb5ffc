import type { FinishReason } from "@keelson/contracts";
import { splitWords } from "../words.js";
import { type Answer, type Dialect, type Frames, frame, splitJson } from "./dialect.js";
import type { WireObject } from "./refusal.js";
import { readResponsesRequest } from "./responses-request.js";
import { newId, sign } from "./signatures.js";
import type { MockRequest } from "./types.js";

type StreamEvent = [type: string, fields: WireObject];

/** An output item, as it is when announced and when whole, and the events between the two. */
interface Output {
  added: WireObject;
  done: WireObject;
  events: StreamEvent[];
}

const INCOMPLETE_REASONS: Partial<Record<FinishReason, string>> = {
  length: "max_output_tokens",
  "content-filter": "content_filter",
  other: "other",
};

/** OpenAI's Responses API. */
export const responses: Dialect = {
  read: readResponsesRequest,
  respond: (request, answer) => finished(started(request), outputsOf(request, answer), answer),
  stream,
};

function stream(request: MockRequest, answer: Answer): Frames {
  const response = started(request);
  const outputs = outputsOf(request, answer);
  const events: StreamEvent[] = [
    ["created", { response }],
    ["in_progress", { response }],
  ];
  for (const [output_index, { added, done, events: inner }] of outputs.entries()) {
    events.push(["output_item.added", { output_index, item: added }]);
    for (const [type, fields] of inner) events.push([type, { item_id: done.id, output_index, ...fields }]);
    events.push(["output_item.done", { output_index, item: done }]);
  }
  const whole = finished(response, outputs, answer);
  events.push([String(whole.status), { response: whole }]);

  const numbered = (type: string, fields: WireObject, sequence_number: number): string =>
    frame({ type, sequence_number, ...fields }, type);
  const frames = events.map(([type, fields], index) => numbered(`response.${type}`, fields, index));
  const end = Math.max(2, events.findLastIndex(([type]) => type.endsWith(".delta")) + 1);
  return {
    content: frames.slice(0, end),
    ending: frames.slice(end),
    failure: ({ error }) => [
      numbered("error", { error }, end),
      numbered("response.failed", { response: { ...response, status: "failed", error } }, end + 1),
    ],
  };
}

function started({ model }: MockRequest): WireObject {
  return {
    id: newId("resp_"),
    object: "response",
    created_at: Math.floor(Date.now() / 1000),
    model,
    status: "in_progress",
    error: null,
    incomplete_details: null,
    output: [],
    usage: null,
  };
}

function finished(response: WireObject, outputs: Output[], { usage, finishReason }: Answer): WireObject {
  const reason = INCOMPLETE_REASONS[finishReason];
  return {
    ...response,
    status: reason ? "incomplete" : "completed",
    incomplete_details: reason ? { reason } : null,
    output: outputs.map(({ done }) => done),
    usage: {
      input_tokens: usage.inputTokens,
      input_tokens_details: {
        cached_tokens: usage.cacheReadTokens,
        cache_write_tokens: usage.cacheWriteTokens,
      },
      output_tokens: usage.outputTokens,
      output_tokens_details: { reasoning_tokens: usage.reasoningTokens },
      total_tokens: usage.totalTokens,
    },
  };
}

function outputsOf(request: MockRequest, answer: Answer): Output[] {
  const outputs: Output[] = [];
  if (answer.reasoning) outputs.push(reasoningOutput(request, answer.reasoning));
  if (answer.text) outputs.push(messageOutput(answer, "output_text", answer.text));
  if (answer.refusal) outputs.push(messageOutput(answer, "refusal", answer.refusal));
  for (const { id: call_id = newId("call_"), name, json } of answer.calls) {
    const item = { id: newId("fc_", answer.reasoning !== ""), type: "function_call", call_id, name };
    outputs.push({
      added: { ...item, status: "in_progress", arguments: "" },
      done: { ...item, status: "completed", arguments: json },
      events: [
        ...splitJson(json).map((delta): StreamEvent => ["function_call_arguments.delta", { delta }]),
        ["function_call_arguments.done", { name, arguments: json }],
      ],
    });
  }
  return outputs;
}

function reasoningOutput({ body }: MockRequest, text: string): Output {
  const item = { id: newId("rs_"), type: "reasoning" };
  const isEncrypted = body.store === false || [body.include].flat().includes("reasoning.encrypted_content");
  const part = { type: "summary_text", text };
  const position = { summary_index: 0 };
  return {
    // Only the encrypted content of the finished item can be sent back.
    added: { ...item, summary: [], ...(isEncrypted && { encrypted_content: sign("unfinished") }) },
    done: { ...item, summary: [part], ...(isEncrypted && { encrypted_content: sign("openai") }) },
    events: [
      ["reasoning_summary_part.added", { ...position, part: { ...part, text: "" } }],
      ...splitWords(text).map(
        (delta): StreamEvent => ["reasoning_summary_text.delta", { ...position, delta }],
      ),
      ["reasoning_summary_text.done", { ...position, text }],
      ["reasoning_summary_part.done", { ...position, part }],
    ],
  };
}

function messageOutput({ reasoning, calls }: Answer, type: "output_text" | "refusal", text: string): Output {
  const phase = calls.length > 0 ? "commentary" : "final_answer";
  const item = { id: newId("msg_", reasoning !== ""), type: "message", role: "assistant", phase };
  const field = type === "refusal" ? "refusal" : "text";
  const part = { type, [field]: text, ...(type === "output_text" && { annotations: [] }) };
  const position = { content_index: 0 };
  return {
    added: { ...item, status: "in_progress", content: [] },
    done: { ...item, status: "completed", content: [part] },
    events: [
      ["content_part.added", { ...position, part: { ...part, [field]: "" } }],
      ...splitWords(text).map((delta): StreamEvent => [`${type}.delta`, { ...position, delta }]),
      [`${type}.done`, { ...position, [field]: text }],
      ["content_part.done", { ...position, part }],
    ],
  };
}
