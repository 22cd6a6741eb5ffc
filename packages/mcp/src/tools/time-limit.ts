import { type Context, createContext, Script } from "node:vm";

let runner: { script: Script; context: Context } | undefined;

/** Stops synchronous work that takes too long, even inside a regular expression, and gives `otherwise`. */
export function withTimeLimit<Result>(ms: number, work: () => Result, otherwise: Result): Result {
  runner ??= { script: new Script("work()"), context: createContext() };
  const { script, context } = runner;
  context.work = work;
  try {
    return script.runInContext(context, { timeout: ms });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return otherwise;
    throw error;
  } finally {
    context.work = undefined;
  }
}
