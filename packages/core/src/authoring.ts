// What a new kind of Runnable is built from. docs/architecture.md shows how.
export { deadline, unlessAborted } from "./turn/abortable.js";
export { BaseRunnable, type RunnableOptions, register } from "./turn/base-runnable.js";
export { type Answer, resultOf, runTurn } from "./turn/run-turn.js";
export { ask, digest, openScope, type Scope } from "./turn/scope.js";
export type { Work } from "./turn/side-by-side.js";
export { Suspension } from "./turn/suspension.js";
