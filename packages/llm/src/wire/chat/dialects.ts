import type { Fields } from "../../json.js";
import type { HistoryRules } from "../../model/history.js";
import type { OutputSupport } from "../../model/output.js";
import { type Call, warnAlwaysReasons, warnDropped } from "../../model/wire.js";
import { openaiSampling } from "../openai-models.js";

/** How one server's Chat Completions requests differ from the others'. Replies are all read alike. */
export interface Dialect extends Pick<HistoryRules, "callId" | "resultImages"> {
  outputSupport(hasTools: boolean): OutputSupport;
  /** The request's fields for the temperature, the token limit and reasoning. */
  settings(call: Call): Fields;
  /** A stream reports usage only when `stream_options` asks for it. The others may refuse that field. */
  asksForUsage: boolean;
  files: "bytes" | "bytes-or-url" | "document-url";
  /** Every assistant message must have `reasoning_content`. Otherwise reasoning returns only within its turn. */
  needsReasoningContent?: boolean;
  /** Nothing is cached unless `cache_control` marks it. */
  marksCache?: boolean;
}

export type DialectName = "generic" | "openrouter" | "deepseek" | "mistral";

const MISTRAL_HISTORY = { callId: /^[A-Za-z0-9]{9}$/, resultImages: "after-reply" } as const;

const GENERIC: Dialect = {
  callId: /^[!-~]{1,40}$/,
  resultImages: "after",
  // A server that constrains sampling to the schema leaves the model no way to call a tool.
  outputSupport: (hasTools) => (hasTools ? "prompt" : "schema"),
  settings: (call) => ({ ...basicSettings(call), reasoning_effort: call.reasoning }),
  asksForUsage: true,
  files: "bytes",
};

function basicSettings({ temperature, maxOutputTokens }: Call): Fields {
  return { temperature, max_tokens: maxOutputTokens };
}

export function openaiDialect(modelId: string): Dialect {
  return {
    ...compatibleDialect("generic", modelId),
    outputSupport: () => "openai",
    settings(call): Fields {
      const { temperature, effort } = openaiSampling(modelId, call);
      return { temperature, max_completion_tokens: call.maxOutputTokens, reasoning_effort: effort };
    },
  };
}

export function groqDialect(modelId: string): Dialect {
  const hasSchemaMode = /gpt-oss|llama-4|kimi-k2/.test(modelId);
  return {
    ...GENERIC,
    asksForUsage: false,
    outputSupport: (hasTools) => (hasTools ? "prompt" : hasSchemaMode ? "schema" : "json"),
    settings: (call) => ({
      temperature: call.temperature,
      max_completion_tokens: call.maxOutputTokens,
      reasoning_effort: groqEffort(modelId, call),
      // These would otherwise put their thinking in the answer, between <think> tags.
      reasoning_format: /qwen3|qwq|deepseek-r1/.test(modelId) ? "parsed" : undefined,
    }),
  };
}

function groqEffort(modelId: string, call: Call): string | undefined {
  const { reasoning } = call;
  if (reasoning === undefined) return undefined;
  if (/qwen3(-|\.[0-7]\b)/.test(modelId)) return reasoning === "none" ? "none" : "default";
  if (/qwen/.test(modelId)) return reasoning;
  if (!/gpt-oss/.test(modelId)) return warnDropped(call, "reasoning", "this model has no such setting");
  if (reasoning !== "none") return reasoning;
  warnAlwaysReasons(call);
  return "low";
}

export function compatibleDialect(name: DialectName, modelId: string): Dialect {
  const needsReasoningContent = /deepseek-v[4-9]/i.test(modelId);
  switch (name) {
    case "openrouter":
      return {
        ...GENERIC,
        // It hands ids on to the provider behind it, and its signed reasoning can refer to them.
        callId: modelId.startsWith("openai/") ? GENERIC.callId : /^[\w-]{1,64}$/,
        files: "bytes-or-url",
        marksCache: modelId.startsWith("anthropic/"),
        settings: (call) => ({
          ...basicSettings(call),
          reasoning: call.reasoning && { effort: call.reasoning },
        }),
      };
    case "deepseek":
      return {
        ...GENERIC,
        needsReasoningContent,
        outputSupport: (hasTools) => (hasTools ? "prompt" : "json"),
        settings: (call) => ({
          ...basicSettings(call),
          thinking: call.reasoning && { type: call.reasoning === "none" ? "disabled" : "enabled" },
        }),
      };
    case "mistral":
      return {
        ...GENERIC,
        ...MISTRAL_HISTORY,
        asksForUsage: false,
        files: "document-url",
        settings: (call) => ({ ...basicSettings(call), reasoning_effort: mistralEffort(modelId, call) }),
      };
    case "generic":
      // A model brings the rules of its chat template to whichever server runs it.
      return {
        ...GENERIC,
        needsReasoningContent,
        ...(/[a-z](stral|xtral)/i.test(modelId) && MISTRAL_HISTORY),
      };
  }
}

function mistralEffort(modelId: string, call: Call): string | undefined {
  if (!/^mistral-(small|medium)/.test(modelId))
    return warnDropped(call, "reasoning", "this model has no such setting");
  return call.reasoning && (call.reasoning === "none" ? "none" : "high");
}
