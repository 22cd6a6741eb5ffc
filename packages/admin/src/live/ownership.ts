import type { Runnable } from "@keelson/contracts";
import type { EntityName } from "../kinds.js";
import type { Settings } from "../settings.js";

// Shared, so that a router and a gateway with a service each don't take one another's entities for the app's own.
const builtFromStorage = new WeakSet<Runnable>();

export function markStored(runnable: Runnable): void {
  builtFromStorage.add(runnable);
}

export function isStored(runnable: Runnable): boolean {
  return builtFromStorage.has(runnable);
}

/** Whether the app's code or config has something of this name. */
export function isReadOnly({ registry, toolLibrary }: Settings, { kind, name }: EntityName): boolean {
  if (kind === "toolkit-config") return Object.hasOwn(toolLibrary, `toolkit:${name}`);
  const runnable = registry.get(kind, name);
  return runnable !== undefined && !isStored(runnable);
}
