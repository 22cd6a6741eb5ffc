import type { ErrorInfo } from "@keelson/contracts";

/** Every event that a client may send to `createAgentGateway`. */
export const GATEWAY_EVENTS = [
  "agents.list",
  "teams.list",
  "workflows.list",
  "agent.run",
  "team.run",
  "workflow.run",
  "runs.list",
  "run.get",
  "run.cancel",
  "run.answer",
  "run.resume",
  "run.subscribe",
  "run.unsubscribe",
] as const;

export type GatewayEvent = (typeof GATEWAY_EVENTS)[number];

export type GatewayAck<Data = unknown> = { ok: true; data: Data } | { ok: false; error: ErrorInfo };
