export type { MemoryConformanceOptions } from "./conformance/memory-views.js";
export type { ConformanceOptions, ConformanceReport } from "./conformance/suite.js";
export { testMemoryProvider } from "./conformance/test-memory-provider.js";
export { type StorageConformanceOptions, testStorage } from "./conformance/test-storage.js";
export { testVectorStore } from "./conformance/test-vector-store.js";
export { startMockProvider } from "./mock-provider/server.js";
export type {
  MockApi,
  MockError,
  MockErrorKind,
  MockProvider,
  MockProviderName,
  MockProviderOptions,
  MockReply,
  MockRequest,
  MockTool,
} from "./mock-provider/types.js";
export {
  type ScriptedModel,
  type ScriptedModelOptions,
  type ScriptedOutcome,
  type ScriptedResponder,
  type ScriptedStep,
  scriptedModel,
} from "./scripted-model.js";
export type { ScriptedReply, ScriptedToolCall } from "./scripted-reply.js";
