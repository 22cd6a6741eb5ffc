export {
  defineTool,
  isKeelsonError,
  KeelsonError,
  type LoggedEvent,
  type Message,
  type Model,
  ModelError,
  type RunContext,
  type RunEvent,
  type RunInput,
  type Runnable,
  type RunResult,
  type Tool,
  type ToolContext,
  type Usage,
} from "@keelson/contracts";
export { Agent, type AgentRunOptions } from "./agent/agent.js";
export type { AgentOptions } from "./agent/options.js";
export { EntityFactory, type EntityFactoryOptions } from "./entity-factory.js";
export { Registry, registry } from "./registry.js";
export { applyRetention, type Retention } from "./retention.js";
export type { OwnedRuns, StartOptions } from "./runs/owned-runs.js";
export type { RunState } from "./runs/run-state.js";
export { Runs, type RunsOptions } from "./runs/runs.js";
