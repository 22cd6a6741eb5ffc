import { randomBytes } from "node:crypto";
import {
  type Model,
  type ModelEvent,
  type ModelRequest,
  type ModelResponse,
  sumUsage,
} from "@keelson/contracts";
import { decide } from "./demo-rules.js";

/** Drives the real agent loop with no key and no network. It spends no tokens, and reports none. */
export const demoModel: Model = {
  provider: "demo",
  modelId: "rules",

  async generate(request: ModelRequest): Promise<ModelResponse> {
    return respond(request);
  },

  async *stream(request: ModelRequest): AsyncGenerator<ModelEvent> {
    const response = respond(request);
    for (const text of response.text.match(/\S+\s*/g) ?? []) yield { type: "text.delta", text };
    yield { type: "finish", response };
  },
};

function respond(request: ModelRequest): ModelResponse {
  const reply = decide(request);
  const usage = sumUsage();
  if ("text" in reply) {
    const { text } = reply;
    return {
      text,
      toolCalls: [],
      usage,
      finishReason: "stop",
      message: { role: "assistant", content: text },
    };
  }
  const call = { id: `call_${randomBytes(8).toString("hex")}`, name: "calculate", args: { ...reply } };
  return {
    text: "",
    toolCalls: [call],
    usage,
    finishReason: "tool-calls",
    message: { role: "assistant", content: [{ type: "tool-call", ...call }] },
  };
}
