export type { Authenticate, AuthRequest, Identity } from "./auth.js";
export {
  type AgentBlueprint,
  agentBlueprintSchema,
  type EmbedderBlueprint,
  type MemoryBlueprint,
  type ModelBlueprint,
  type ModelResolver,
  memoryBlueprintSchema,
  type ProviderConfig,
  type TeamBlueprint,
  teamBlueprintSchema,
  type VectorStoreBlueprint,
} from "./blueprints.js";
export type { Caller, Locals, RunInfo } from "./caller.js";
export { type Condition, conditionSchema } from "./conditions.js";
export {
  abortError,
  type ErrorCode,
  type ErrorInfo,
  isKeelsonError,
  KeelsonError,
  ModelError,
  type ModelErrorOptions,
  toErrorInfo,
} from "./errors.js";
export type { StepResult, ToolCallResult } from "./events.js";
export {
  isFinalStatus,
  type LifecycleEvent,
  type LoggedEvent,
  type RunEvent,
  type RunMetadata,
  type RunResult,
  type RunStatus,
} from "./events.js";
export type { GraphEdge, GraphStore } from "./graph-store.js";
export type { ApprovalRequest, InputAnswer, InputRequest, QuestionRequest } from "./input-request.js";
export type { JobQueue } from "./job-queue.js";
export type { Json, JsonObject } from "./json.js";
export { keyFamilies } from "./key-families.js";
export { defineKeyFamily, type Erasure, type KeyFamily, type KeyFamilyOptions } from "./key-family.js";
export type {
  HistoryPage,
  MemoryCallOptions,
  MemoryEntry,
  MemoryProvider,
  MemoryReadOptions,
  MemoryWriteOptions,
  MemoryWriteResult,
  SessionRef,
} from "./memory.js";
export {
  type FilePart,
  type ImagePart,
  type InputPart,
  type MediaSource,
  type Message,
  type OpaquePart,
  type Part,
  type ProviderData,
  partsOf,
  type ReasoningPart,
  type Role,
  type TextPart,
  type ToolCall,
  type ToolCallPart,
  type ToolResultPart,
  textOf,
} from "./messages.js";
export type {
  InputCall,
  InputDecision,
  Middleware,
  MiddlewareContext,
  ModelCall,
  OutputCall,
  ToolInvocation,
} from "./middleware.js";
export type {
  CallOptions,
  Embedder,
  Embeddings,
  EmbedOptions,
  FinishReason,
  Model,
  ModelEvent,
  ModelRequest,
  ModelResponse,
  ModelSettings,
  ProviderKeys,
  ReasoningEffort,
} from "./model.js";
export type { Journal, RunContext, RunInput, Runnable } from "./runnable.js";
export { type JsonSchema, type Schema, toJsonSchema, type Validation, validate } from "./schema.js";
export {
  type AppendOptions,
  type Expiry,
  type LogEntry,
  type LogInfo,
  type PageOptions,
  type PutOptions,
  paginate,
  type Storage,
  type StoredRecord,
} from "./storage.js";
export {
  checkTtl,
  checkWholeNumber,
  conflictError,
  decodeKey,
  encodedKeyRange,
  encodeKey,
  encodeValue,
  encodeValues,
  storedKey,
} from "./storage-encoding.js";
export {
  type OwnerScope,
  ownerOf,
  ownerOfSegment,
  ownerSegment,
  splitStorageKey,
  storageKey,
  type UserRef,
} from "./storage-layout.js";
export {
  defineTool,
  isToolContent,
  type Tool,
  type ToolContent,
  type ToolContext,
  type ToolSource,
  type ToolSpec,
  toolContent,
  toolJsonSchema,
} from "./tool.js";
export { sumUsage, type Usage } from "./usage.js";
export { checkDimensions, checkLabels, unitVector } from "./vector-checks.js";
export type { VectorFilter, VectorItem, VectorLabels, VectorMatch, VectorStore } from "./vector-store.js";
export { throwIfAborted, unlessAborted } from "./waiting.js";
export { type StepBlueprint, type WorkflowBlueprint, workflowBlueprintSchema } from "./workflow-blueprint.js";

// Internal: for Keelson's own packages.

export { checkCaller } from "./caller.js";
export { checkCounts } from "./check-counts.js";
export { decodeText, detectEncoding } from "./decode-text.js";
export { errorMessage } from "./errors.js";
export { checkAnswer } from "./input-request.js";
export { isObject, parseJson } from "./json.js";
export {
  OPEN_RUNS,
  RUN_ATTACHMENTS,
  RUN_INDEX,
  RUN_INDEX_NODES,
  RUN_KEYS,
  RUN_NOTES,
  RUNS,
  SCRATCHPADS,
  SESSION_TITLES,
} from "./key-families.js";
export { loadPeer } from "./load-peer.js";
export { ownerFor } from "./memory.js";
export { bindApiKey } from "./model.js";
export { createRedactor, SHORTEST_SECRET } from "./redactor.js";
export { checkRunInput } from "./runnable.js";
export { describeIssues, didYouMean } from "./schema.js";
export { checkFormat, checkId, checkOrgId } from "./storage-layout.js";
export { LONGEST_TIMER_MS, timeoutSignal, withTimeout } from "./waiting.js";
