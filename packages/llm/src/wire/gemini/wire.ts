import type { GenerateContentParameters } from "@google/genai";
import type { HistoryRules } from "../../model/history.js";
import type { Wire } from "../../model/wire.js";
import { geminiVersion } from "./models.js";
import { GeminiReader } from "./reader.js";
import { geminiBody } from "./request.js";

/** The Gemini API and Vertex AI are separate formats, because each has parts that the other refuses. */
export function geminiWire(modelId: string, format: "gemini" | "vertex"): Wire<GenerateContentParameters> {
  const history: HistoryRules = { provider: "google", format, callId: /^/, resultImages: "after" };
  const version = geminiVersion(modelId);
  return {
    history,
    outputSupport: (hasTools) => (version >= (hasTools ? 3 : 2) ? "gemini" : "prompt"),
    body: (call) => geminiBody(modelId, call),
    reader: (deltas) => new GeminiReader(history, deltas),
  };
}
