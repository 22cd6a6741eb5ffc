export { type ChatInput, ChatLLM, type ChatLLMConfig, type ChatOptions, type ChatResult } from "@keelson/llm";
export { BufferMemory, NoMemory } from "./memory/buffer.js";
export { KVMemoryExternal, type KVProvider, VectorMemory, type VectorProvider } from "./memory/external.js";
export { Memory, type MemoryConfig, type MemoryType } from "./memory/memory.js";
export { Scratchpad, type ScratchpadConfig } from "./memory/scratchpad.js";
export type { SummarizerConfig } from "./memory/summarizer.js";
export { DynamicMemory, SummaryMemory } from "./memory/summary.js";
export { estimateTokens, type MemoryContext, type MemoryUsage, type Turn } from "./memory/turns.js";
export { nasResolver } from "./model/resolver.js";
export { withNAS } from "./model/with-nas.js";
export { type OutputType, Pipeline, type PipelineConfig, type PipelineResult } from "./pipeline/pipeline.js";
export { PromptBuilder, type PromptBuilderConfig } from "./pipeline/prompt-builder.js";
export { NAS_SCHEMA } from "./protocol/instructions.js";
export type { RepromptOptions } from "./protocol/reprompts.js";
export type { NASOutput, ScratchpadState, ToolRequest, ToolResponse } from "./protocol/types.js";
export {
  type NASFailure,
  type NASInput,
  type NASValidation,
  nasInputSchema,
  nasOutputSchema,
  validateNASInput,
  validateNASOutput,
  withNASValidation,
} from "./protocol/validation.js";
export { NASParseError } from "./reader/parse-error.js";
export { parseNAS } from "./reader/parse-nas.js";
