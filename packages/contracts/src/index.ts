export * from "./auth.js";
export * from "./blueprints.js";
export { type Caller, checkCaller, type Locals, type RunInfo } from "./caller.js";
export * from "./check-counts.js";
export * from "./conditions.js";
export * from "./decode-text.js";
export * from "./errors.js";
export * from "./events.js";
export * from "./graph-store.js";
export * from "./input-request.js";
export * from "./job-queue.js";
export * from "./json.js";
export * from "./load-peer.js";
export * from "./memory.js";
export * from "./messages.js";
export type {
  InputCall,
  InputDecision,
  Middleware,
  MiddlewareContext,
  ModelCall,
  OutputCall,
  ToolInvocation,
} from "./middleware.js";
export * from "./model.js";
export * from "./runnable.js";
export * from "./schema.js";
export * from "./storage.js";
export * from "./storage-encoding.js";
export * from "./storage-layout.js";
export * from "./tool.js";
export * from "./usage.js";
export * from "./vector-checks.js";
export * from "./vector-store.js";
export * from "./waiting.js";
export * from "./workflow-blueprint.js";
