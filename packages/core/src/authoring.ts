// What a new kind of Runnable is built from. docs/architecture.md shows how.

export { clearCall, runCall } from "./agent/invoke-tool.js";
export { toResultContent } from "./agent/tool-output.js";
export { Toolbox } from "./agent/toolbox.js";
export { newId } from "./ids.js";
export { deadline } from "./turn/abortable.js";
export { BaseRunnable, type RunnableOptions, register } from "./turn/base-runnable.js";
export { type Answer, resultOf, runTurn } from "./turn/run-turn.js";
export { ask, openScope, type Scope } from "./turn/scope.js";
export { commitTurn, openTurn } from "./turn/session.js";
export type { Work } from "./turn/side-by-side.js";
export { Suspension } from "./turn/suspension.js";

// Internal: for Keelson's own packages.

export { timeOfId } from "./ids.js";
export { digest } from "./turn/scope.js";
