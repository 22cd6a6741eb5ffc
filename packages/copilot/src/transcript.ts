import type { SessionEvent } from "@github/copilot-sdk";
import { errorCodeOfStatus, type Reply, type TurnLog } from "@keelson/coding-agent";
import {
  type ErrorCode,
  type FinishReason,
  KeelsonError,
  sumUsage,
  type ToolCall,
  type Usage,
} from "@keelson/contracts";

type DataOf<Type> = Extract<SessionEvent, { type: Type }>["data"];

const ERROR_CODES: Readonly<Record<string, ErrorCode>> = {
  authentication: "provider_auth",
  authorization: "provider_auth",
  quota: "provider_quota",
  rate_limit: "provider_rate_limit",
  context_limit: "context_length",
};
const FINISH_REASONS: Readonly<Record<string, FinishReason>> = {
  length: "length",
  content_filter: "content-filter",
};

/** Writes a Copilot session's events into a log. What Copilot calls a turn is one of our steps. */
export class Transcript {
  readonly #log: TurnLog;
  readonly #provider: string;
  readonly #calls = new Map<string, ToolCall>();
  /** One model call may give several messages, so a reply is complete only when something else follows. */
  #reply: Reply | undefined;
  #streamed = { text: "", reasoning: "" };
  #usage = sumUsage();
  #model = "";
  #finishReason: FinishReason | undefined;
  #hasBegun = false;
  #error: KeelsonError | undefined;

  constructor(log: TurnLog, provider: string) {
    this.#log = log;
    this.#provider = provider;
  }

  add(event: SessionEvent): void {
    if (event.type === "assistant.usage") this.#usage = sumUsage(this.#usage, usageOf(event.data));
    // Of a subagent, only the cost and the result are ours.
    if (event.agentId || (event.data as { parentToolCallId?: string }).parentToolCallId) return;
    switch (event.type) {
      case "user.message":
        this.#hasBegun = true;
        break;
      case "assistant.turn_start":
        this.#streamed = { text: "", reasoning: "" };
        this.#log.startStep();
        break;
      case "assistant.message_delta":
        this.#say("text", event.data.deltaContent);
        break;
      case "assistant.reasoning_delta":
        this.#say("reasoning", event.data.deltaContent);
        break;
      case "assistant.usage":
        this.#model = event.data.model;
        this.#finishReason = FINISH_REASONS[event.data.finishReason ?? ""];
        break;
      case "assistant.message":
        this.#addMessage(event.data);
        break;
      case "tool.execution_start": {
        const { toolCallId: id, toolName: name, arguments: args } = event.data;
        const call = { id, name, args: argsOf(args) };
        this.#completeStep();
        this.#calls.set(id, call);
        this.#log.add({ type: "tool.started", call });
        break;
      }
      case "tool.execution_complete": {
        const { toolCallId, success, result, error } = event.data;
        const call = this.#calls.get(toolCallId);
        if (call) this.#log.completeTool(call, error?.message ?? result?.content ?? "", !success);
        break;
      }
      case "assistant.turn_end":
        this.#completeStep();
        break;
      case "session.error": {
        const { errorType, statusCode, message } = event.data;
        this.#error = new KeelsonError(
          ERROR_CODES[errorType] ?? errorCodeOfStatus(statusCode),
          `Copilot failed: ${message}`,
        );
        if (!this.#hasBegun) this.#log.finish(this.#error);
        break;
      }
      case "session.idle":
        // Before our message, it is the end of an earlier turn.
        if (!this.#hasBegun) break;
        if (event.data.aborted)
          this.#error ??= new KeelsonError("interrupted", "Copilot's turn was stopped.");
        this.#log.finish(this.#error ?? "completed");
    }
  }

  #say(type: "text" | "reasoning", text: string): void {
    this.#streamed[type] += text;
    if (text) this.#log.add({ type: `${type}.delta`, text });
  }

  #addMessage({ content, reasoningText, toolRequests = [], model }: DataOf<"assistant.message">): void {
    const calls = toolRequests.map(({ toolCallId, name, arguments: args }) => ({
      id: toolCallId,
      name,
      args: argsOf(args),
    }));
    const all = [...(this.#reply?.calls ?? []), ...calls];
    this.#error = undefined;
    this.#reply = {
      model: { provider: this.#provider, id: model ?? this.#model },
      text: (this.#reply?.text ?? "") + content,
      reasoning: reasoningText ?? this.#reply?.reasoning ?? this.#streamed.reasoning,
      calls: all,
      usage: sumUsage(),
      finishReason: all.length > 0 ? "tool-calls" : "stop",
    };
  }

  #completeStep(): void {
    const reply = this.#reply;
    if (!reply) return;
    // Copilot retries a call that breaks off, and streams its answer again.
    if (!reply.text.startsWith(this.#streamed.text) && reply.text !== this.#streamed.text.trim()) {
      this.#streamed = { text: "", reasoning: "" };
      this.#log.restartStep();
    }
    if (!this.#streamed.reasoning) this.#say("reasoning", reply.reasoning);
    this.#say("text", reply.text.slice(this.#streamed.text.length));
    this.#log.completeStep({
      ...reply,
      usage: this.#usage,
      finishReason: this.#finishReason ?? reply.finishReason,
    });
    this.#reply = undefined;
    this.#usage = sumUsage();
  }
}

function usageOf(data: DataOf<"assistant.usage">): Usage {
  const { inputTokens = 0, outputTokens = 0, cacheReadTokens, cacheWriteTokens, reasoningTokens } = data;
  const totalTokens = inputTokens + outputTokens;
  return { inputTokens, outputTokens, totalTokens, cacheReadTokens, cacheWriteTokens, reasoningTokens };
}

/** A tool such as apply_patch takes plain text. */
function argsOf(input: unknown = {}): Record<string, unknown> {
  return typeof input === "object" && input !== null && !Array.isArray(input) ? { ...input } : { input };
}
