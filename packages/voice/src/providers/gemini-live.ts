import { google } from "@keelson/llm";
import { connectGemini } from "./gemini-connection.js";
import type { VoiceProvider, VoiceProviderOptions } from "./provider.js";
import { checkModel } from "./provider-socket.js";

/** Google's Gemini Live API. It needs the `@google/genai` package. */
export function geminiLive(modelId: string, options: VoiceProviderOptions = {}): VoiceProvider {
  checkModel("geminiLive", modelId);
  return {
    provider: "google",
    modelId,
    textModel: google("gemini-flash-latest", { apiKey: options.apiKey, baseURL: options.baseURL }),
    connect: (setup) => connectGemini(modelId, options, setup),
  };
}
