import type { Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import { authorize, execute, type Invocation } from "./call-tool.js";

type PlacedInvocation = Omit<Invocation, "path"> & { place: string };

/** Resolves to the validated arguments once the call may go ahead. @deprecated `callTool` also applies middleware. */
export function clearCall(scope: Scope, invocation: PlacedInvocation): Promise<unknown> {
  return authorize(scope, { ...invocation, path: invocation.place });
}

/** Runs a call that `clearCall` has let through. @deprecated `callTool` does both, and applies middleware. */
export function runCall(scope: Scope, invocation: PlacedInvocation, args: unknown): Work<unknown> {
  return execute(scope, { ...invocation, path: invocation.place }, args);
}
