// What a new kind of Runnable is built from. docs/architecture.md shows how.

export { callTool } from "./agent/call-tool.js";
export { clearCall, runCall } from "./agent/deprecated.js";
export { toResultContent } from "./agent/tool-output.js";
export { Toolbox } from "./agent/toolbox.js";
export { newId } from "./ids.js";
export { deadline } from "./turn/abortable.js";
export { ask } from "./turn/ask.js";
export { BaseRunnable, type RunnableOptions, register } from "./turn/base-runnable.js";
export { once, recorded } from "./turn/once.js";
export { resultOf } from "./turn/result.js";
export { type Answer, runTurn } from "./turn/run-turn.js";
export { infoOf, openScope, type Scope } from "./turn/scope.js";
export { commitTurn, openTurn } from "./turn/session.js";
export type { Work } from "./turn/side-by-side.js";
export { Suspension } from "./turn/suspension.js";

// Internal: for Keelson's own packages.

export { digest, timeOfId } from "./ids.js";
export { watchersOf, watchRun } from "./turn/watch-run.js";
