import type { HistoryRules } from "../../model/history.js";
import type { Wire } from "../../model/wire.js";
import { claudeTraits } from "./models.js";
import { AnthropicReader } from "./reader.js";
import { type AnthropicBody, anthropicBody } from "./request.js";

const history: HistoryRules = {
  provider: "anthropic",
  format: "anthropic",
  callId: /^[\w-]{1,64}$/,
  resultImages: "inside",
};

export function anthropicWire(modelId: string, caches: boolean): Wire<AnthropicBody> {
  const traits = claudeTraits(modelId);
  return {
    history,
    outputSupport: () => (traits.hasSchemaMode ? "anthropic" : "prompt"),
    body: (call) => anthropicBody(modelId, traits, caches, call),
    reader: (deltas) => new AnthropicReader(history, deltas),
  };
}
