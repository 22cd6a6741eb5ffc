import { openai } from "@keelson/llm";
import { connectOpenAI } from "./openai-connection.js";
import type { VoiceProvider, VoiceProviderOptions } from "./provider.js";
import { checkModel } from "./provider-socket.js";

export interface OpenAIRealtimeOptions extends VoiceProviderOptions {
  /** Writes down what the user says. `gpt-4o-mini-transcribe` by default. */
  transcriptionModel?: string;
}

/** OpenAI's Realtime API. It needs the `openai` and `ws` packages. */
export function openaiRealtime(modelId: string, options: OpenAIRealtimeOptions = {}): VoiceProvider {
  checkModel("openaiRealtime", modelId);
  return {
    provider: "openai",
    modelId,
    textModel: openai("gpt-4o-mini", { apiKey: options.apiKey, baseURL: options.baseURL }),
    connect: (setup) => connectOpenAI(modelId, options, setup),
  };
}
