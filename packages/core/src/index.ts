export {
  type Caller,
  defineTool,
  type InputAnswer,
  type InputRequest,
  isKeelsonError,
  KeelsonError,
  type LoggedEvent,
  type Message,
  type Middleware,
  type Model,
  ModelError,
  type RunContext,
  type RunEvent,
  type RunInfo,
  type RunInput,
  type Runnable,
  type RunResult,
  type Tool,
  type ToolContext,
  type ToolSource,
  toolContent,
  type Usage,
} from "@keelson/contracts";
export { Agent, type AgentRunOptions } from "./agent/agent.js";
export type { AgentOptions } from "./agent/options.js";
export { requireApproval } from "./agent/require-approval.js";
export { asTool } from "./agent/runnable-tools.js";
export { EntityFactory, type EntityFactoryOptions } from "./blueprints/entity-factory.js";
export { type MoveUserOptions, moveUser } from "./move-user.js";
export { Registry, registry } from "./registry.js";
export { applyRetention, markRetentionDue, type Retention } from "./retention.js";
export type { AnswerOptions, ResumeOptions } from "./runs/accept/answer-run.js";
export type { StartOptions } from "./runs/accept/start-run.js";
export type { ListRunsOptions, RunPage } from "./runs/index/list-runs.js";
export type { RunObserver, RunSubject } from "./runs/log/run-log.js";
export type { RunState } from "./runs/log/run-state.js";
export type { OwnedRuns } from "./runs/owned-runs.js";
export { Runs, type RunsOptions } from "./runs/runs.js";
export { SecretBox, type SecretBoxOptions } from "./secret-box.js";
export type { Session } from "./sessions/describe.js";
export type { SessionMessage } from "./sessions/messages.js";
export type {
  ListSessionsOptions,
  MessagePage,
  SessionPage,
  Sessions,
} from "./sessions/sessions.js";
export { Team, type TeamMode, type TeamOptions } from "./team/team.js";
export type { ActionContext, RetryPolicy, Step, StepContext } from "./workflow/steps.js";
export { Workflow, type WorkflowOptions } from "./workflow/workflow.js";

// Internal: for Keelson's own packages.

export type { RunAttachments } from "./runs/log/run-attachments.js";
export { advanceRun } from "./runs/log/run-state.js";
export { messageView, titleOf } from "./sessions/views.js";
