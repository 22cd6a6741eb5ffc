import type { InputDecision, RunContext, RunEvent, RunInput, Runnable } from "@keelson/contracts";
import { recorded } from "../turn/once.js";
import { answerWith, runTurn } from "../turn/run-turn.js";
import { openScope } from "../turn/scope.js";
import { hasHook, onlyHooks } from "./compose.js";
import { INPUT } from "./input.js";
import { OutputFilter } from "./output.js";

/** Runs any Runnable. One that does not apply middleware itself, such as a remote agent, gets `output` from outside. */
export function streamOf(runnable: Runnable, input: RunInput, context: RunContext): AsyncIterable<RunEvent> {
  if (runnable.middleware) return runnable.stream(input, context);
  // If middleware answered the input, the turn ends with that answer and never reaches its work.
  if (
    recorded(context, "middleware.decided", INPUT).some(
      ({ value }) => (value as InputDecision).answer !== undefined,
    )
  )
    return runTurn(openScope(runnable, input, context), runnable.history, (_past, turn) =>
      answerWith("", turn),
    );
  if (!context.middleware?.length) return runnable.stream(input, context);
  // It may hand its context on to an agent, which must not apply a hook a second time.
  const events = runnable.stream(input, {
    ...context,
    middleware: onlyHooks(context.middleware, ["model", "tool"]),
  });
  return hasHook(context, "output")
    ? filtered(events, new OutputFilter(openScope(runnable, input, context)))
    : events;
}

async function* filtered(events: AsyncIterable<RunEvent>, filter: OutputFilter): AsyncGenerator<RunEvent> {
  for await (const event of filter.stream(events)) {
    if (event.type === "step.completed") yield { ...event, message: await filter.message(event.message) };
    else yield event.type === "run.completed" ? { ...event, text: await filter.text(event.text) } : event;
  }
}
