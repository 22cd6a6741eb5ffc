import { type Context, createContext, Script } from "node:vm";

const MAX_ATTEMPTS = 3;
// With less of the processor than this share of the time, the process was paused and the work is not to blame.
const PAUSED_BELOW = 0.1;

let runner: { script: Script; context: Context } | undefined;

/** Stops synchronous work that takes too long, even inside a regular expression, and gives `otherwise`. */
export function withTimeLimit<Result>(ms: number, work: () => Result, otherwise: Result): Result {
  runner ??= { script: new Script("work()"), context: createContext() };
  const { script, context } = runner;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const before = process.cpuUsage();
    context.work = work;
    try {
      return script.runInContext(context, { timeout: ms });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    } finally {
      context.work = undefined;
    }
    const { user, system } = process.cpuUsage(before);
    if ((user + system) / 1000 >= ms * PAUSED_BELOW) break;
  }
  return otherwise;
}
