import { KeelsonError, type Runnable } from "@keelson/contracts";
import type { Registry } from "@keelson/core";
import { describeUnknownName } from "./unknown-name.js";

export type Kind = Runnable["kind"];

export const KINDS = ["agent", "team", "workflow"] as const satisfies readonly Kind[];

export function findRunnable(registry: Registry, kind: Kind, name: string): Runnable {
  const runnable = registry.get(kind, name);
  if (runnable) return runnable;
  const known = registry.list(kind).map((other) => other.name);
  throw new KeelsonError("not_found", describeUnknownName(kind, name, known));
}
