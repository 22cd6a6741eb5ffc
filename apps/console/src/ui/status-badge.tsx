import type { RunStatus } from "@keelson/contracts";
import type { ReactNode } from "react";

export const STATUSES: Record<RunStatus, { label: string; tone: string }> = {
  queued: { label: "Queued", tone: "" },
  running: { label: "Running", tone: "accent" },
  "input-required": { label: "Waits for you", tone: "warning" },
  "auth-required": { label: "Needs a key", tone: "warning" },
  completed: { label: "Completed", tone: "success" },
  failed: { label: "Failed", tone: "error" },
  canceled: { label: "Stopped", tone: "" },
};

export function StatusBadge({ status }: { status: RunStatus }): ReactNode {
  const { label, tone } = STATUSES[status];
  return <span className={`badge ${tone}`}>{label}</span>;
}
