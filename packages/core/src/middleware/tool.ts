import { isDeepStrictEqual } from "node:util";
import { encodeValue, type RunEvent, type ToolCall, type ToolInvocation } from "@keelson/contracts";
import { decide, recorded } from "../turn/once.js";
import type { Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import { compose } from "./compose.js";
import { relay } from "./relay.js";

type Args = ToolCall["args"];

/** Passes a call through `tool` middleware to `run`. The arguments that come out are journalled, and then stay. */
export async function* passToolCall(
  scope: Scope,
  { call, path, context }: { call: ToolCall; path: string; context: ToolInvocation["context"] },
  run: (scope: Scope, args: Args) => Work<unknown>,
): Work<unknown> {
  let passes = 0;
  let suspension: Suspension | undefined;

  async function* last({ args }: ToolInvocation, signal: AbortSignal): Work<unknown> {
    const changed = yield* decide(scope, "middleware.decided", `${path} ${++passes}`, (): Args | undefined =>
      isDeepStrictEqual(args, call.args) ? undefined : JSON.parse(encodeValue(args)),
    );
    try {
      return yield* run({ ...scope, signal }, changed ?? call.args);
    } catch (error) {
      if (error instanceof Suspension) suspension ??= error;
      throw error;
    }
  }

  const isResumed = recorded(scope, "middleware.decided", `${path} 1`).length > 0;
  try {
    const result = yield* relay<RunEvent, unknown>(scope.signal, (follow) =>
      compose<ToolInvocation, Promise<unknown>>(
        scope.middleware,
        "tool",
        // The run waits, whatever the middleware makes of the error, and one that tries again must not ask twice.
        (passed) => (suspension ? Promise.reject(suspension) : follow((signal) => last(passed, signal))),
        async (invoke) => invoke(),
      )({ name: call.name, args: structuredClone(call.args), isResumed, context }),
    );
    if (!suspension) return result;
  } catch (error) {
    if (!suspension) throw error;
  }
  throw suspension;
}
