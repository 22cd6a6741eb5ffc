import type { HistoryRules } from "../../model/history.js";
import type { Wire } from "../../model/wire.js";
import { ResponsesReader } from "./reader.js";
import { type ResponsesBody, responsesBody } from "./request.js";

const history: HistoryRules = {
  provider: "openai",
  format: "openai-responses",
  callId: /^[\w-]{1,64}$/,
  resultImages: "inside",
};

export function responsesWire(modelId: string): Wire<ResponsesBody> {
  return {
    history,
    outputSupport: () => "openai",
    body: (call) => responsesBody(modelId, call),
    reader: (deltas) => new ResponsesReader(history, deltas),
  };
}
