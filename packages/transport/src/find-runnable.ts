import { KeelsonError, type Runnable } from "@keelson/contracts";
import type { OwnedRuns, Registry } from "@keelson/core";
import { describeUnknownName } from "./unknown-name.js";

export type Kind = Runnable["kind"];

export const KINDS = ["agent", "team", "workflow"] as const satisfies readonly Kind[];

export function findRunnable(registry: Registry, kind: Kind, name: string): Runnable {
  const runnable = registry.get(kind, name);
  if (runnable) return runnable;
  const known = registry.list(kind).map((other) => other.name);
  throw new KeelsonError("not_found", describeUnknownName(kind, name, known));
}

/** The one that a run goes on with: its own, as long as its name is served. */
export async function runnableOfRun(registry: Registry, runs: OwnedRuns, runId: string): Promise<Runnable> {
  const { kind, name } = await runs.get(runId);
  return runs.runnableOf(runId, findRunnable(registry, kind, name));
}
