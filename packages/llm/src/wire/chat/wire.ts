import type { Fields } from "../../json.js";
import type { HistoryRules } from "../../model/history.js";
import type { Wire } from "../../model/wire.js";
import type { Dialect } from "./dialects.js";
import { ChatReader } from "./reader.js";
import { chatBody } from "./request.js";

export function chatWire(provider: string, modelId: string, dialect: Dialect): Wire<Fields> {
  const { callId, resultImages, outputSupport } = dialect;
  const history: HistoryRules = { provider, format: "openai-chat", callId, resultImages };
  return {
    history,
    outputSupport,
    body: (call) => chatBody(modelId, dialect, call),
    reader: (deltas) => new ChatReader(history, deltas),
  };
}
