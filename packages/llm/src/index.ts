export {
  type ChatInput,
  ChatLLM,
  type ChatLLMConfig,
  type ChatOptions,
  type ChatResult,
} from "./chat-llm.js";
export { type GoogleEmbedderOptions, googleEmbedder } from "./embeddings/google.js";
export { type OpenAIEmbedderOptions, openaiEmbedder } from "./embeddings/openai.js";
export { resolveEmbedder } from "./embeddings/resolve.js";
export { fallback } from "./fallback.js";
export type { ConnectionOptions, ModelOptions } from "./options.js";
export { type AnthropicOptions, anthropic } from "./providers/anthropic.js";
export { google, type VertexOptions, vertex } from "./providers/google.js";
export { groq } from "./providers/groq.js";
export { type OpenAIOptions, openai } from "./providers/openai.js";
export { type OpenAICompatibleOptions, openaiCompatible } from "./providers/openai-compatible.js";
export { type ModelFactory, type ModelRegistry, modelRegistry } from "./registry.js";
