import { KeelsonError, type Model, type ModelResponse, textOf } from "@keelson/contracts";
import { ChatLLM, type ChatLLMConfig } from "@keelson/llm";
import { isObject } from "../protocol/json.js";

/** Anything with ChatLLM's `chat`. */
export interface ChatHandle {
  chat(
    input: { system: string; user: string },
    options: { temperature?: number; maxOutputTokens?: number; signal?: AbortSignal },
  ): Promise<{ text: string; tokensUsed?: number }>;
}

export interface ModelChoice extends Omit<Partial<ChatLLMConfig>, "provider"> {
  /** A provider's name, or a ChatLLM or a Model that is ready. */
  provider?: string | Model | ChatHandle;
}

export function toChatLLM({ provider, model, ...settings }: ModelChoice): ChatLLM {
  const handle: unknown = isObject(model) ? model : provider;
  if (hasMethod(handle, "generate"))
    return new ChatLLM({ ...defaultsOf(handle, settings), model: handle as Model });
  if (hasMethod(handle, "chat"))
    return new ChatLLM({ ...settings, model: fromChatHandle(handle as ChatHandle) });
  return new ChatLLM({ ...settings, provider: provider as string | undefined, model: model ?? "" });
}

/** A ChatLLM's own settings stand where no others are given. */
function defaultsOf(handle: unknown, settings: Omit<ModelChoice, "provider" | "model">): typeof settings {
  if (!(handle instanceof ChatLLM)) return settings;
  const { temperature = handle.temperature, maxOutputTokens = handle.maxOutputTokens } = settings;
  return { ...settings, temperature, maxOutputTokens };
}

export function hasMethod(handle: unknown, name: string): boolean {
  return typeof (handle as Record<string, unknown> | undefined)?.[name] === "function";
}

function fromChatHandle(handle: ChatHandle): Model {
  const model: Model = {
    provider: "chat",
    modelId: "chat",
    async generate({ messages, temperature, maxOutputTokens, signal }): Promise<ModelResponse> {
      const texts = (isSystem: boolean): string =>
        messages
          .flatMap(({ role, content }) => ((role === "system") === isSystem ? textOf(content) : []))
          .join("\n\n");
      const input = { system: texts(true), user: texts(false) };
      const { text, tokensUsed = 0 } = await handle.chat(input, { temperature, maxOutputTokens, signal });
      if (typeof text !== "string")
        throw new KeelsonError("invalid_output", "The provider's chat() gave no `text`.");
      const usage = { inputTokens: 0, outputTokens: tokensUsed, totalTokens: tokensUsed };
      return {
        text,
        toolCalls: [],
        usage,
        finishReason: "stop",
        message: { role: "assistant", content: text },
      };
    },
    async *stream(request): ReturnType<Model["stream"]> {
      yield { type: "finish", response: await model.generate(request) };
    },
  };
  return model;
}
