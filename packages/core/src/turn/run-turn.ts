import {
  type InputDecision,
  type MemoryProvider,
  type Message,
  ownerFor,
  type RunEvent,
  type RunResult,
  textOf,
  throwIfAborted,
} from "@keelson/contracts";
import { timeOfId } from "../ids.js";
import { hasHook } from "../middleware/compose.js";
import { checkLocals, INPUT, passInput } from "../middleware/input.js";
import { recorded } from "./once.js";
import type { Scope } from "./scope.js";
import { commitTurn, openTurn } from "./session.js";
import type { Work } from "./side-by-side.js";
import { Suspension, unanswerable } from "./suspension.js";
import { Turn } from "./turn.js";
import { watchRun } from "./watch-run.js";

export type Answer = Omit<RunResult, "runId" | "sessionId" | "usage">;

const DEFAULT_WINDOW = 50;

/** What every Runnable does around its `work`: check the input, wait for the session, read its window, and append what happened. */
export async function* runTurn(
  scope: Scope,
  ownHistory: MemoryProvider | undefined,
  work: (past: readonly Message[], turn: Turn) => Work<Answer>,
): AsyncGenerator<RunEvent> {
  const { name, runId, sessionId, caller, keys, signal, conversation, meter } = scope;
  if (scope.localsSchema) await checkLocals(scope);
  const known = recorded(scope, "middleware.decided", INPUT)[0]?.value as InputDecision | undefined;
  const decided = !known && hasHook(scope, "input") ? await passInput(scope) : undefined;
  const decision = known ?? decided;
  if (decision?.input) Object.assign(scope, { input: decision.input, priorMessages: decision.priorMessages });
  const { input, priorMessages } = scope;

  const history = conversation ? undefined : ownHistory;
  const given = { sessionId, keys, signal, ...caller };
  const session = history ? ownerFor(history, given) : given;
  const turn = new Turn(input);
  let outcome: Answer | Suspension | undefined;
  let failure: unknown;

  // During the wait for the session, since what is queued when its user is forgotten was said before that.
  const watch = scope.watchers?.length ? watchRun(scope.watchers, scope) : undefined;
  const abandon = (error: unknown): never => {
    watch?.end();
    throw error;
  };
  const unlock = history && (await openTurn(history, session, scope).catch(abandon));
  try {
    if (watch) await watch.ready;
    // After the wait, so that storing this event shows whether the run was canceled or deleted meanwhile.
    yield { type: "run.started", runId, sessionId };
    if (decided && scope.journal) yield { type: "middleware.decided", path: INPUT, value: decided };
    if (decision?.answer !== undefined) outcome = yield* answerWith(decision.answer, turn);
    else {
      const wanted = { query: textOf(input), defaultLimit: DEFAULT_WINDOW, priorMessages };
      const stored = await history?.read({ ...session, ...wanted });
      outcome = yield* work(conversation ?? pastOf(stored ?? [], priorMessages), turn);
    }
  } catch (thrown) {
    failure = thrown;
    throwIfAborted(signal);
    // Half an answer is worth keeping when the user stopped it, and not when the provider did.
    turn.partialText = "";
    if (!(thrown instanceof Suspension)) throw thrown;
    if (!scope.journal) throw unanswerable(thrown);
    outcome = thrown;
  } finally {
    try {
      // A suspended turn is in the journal, and enters the history whole once it has ended.
      const messages = outcome instanceof Suspension ? [] : turn.close();
      if (
        history &&
        messages.length > 0 &&
        (outcome || ((await scope.journal?.endsWith?.(failure)) ?? true))
      ) {
        const options = { ...session, agentName: name, turn: { id: runId, startedAt: timeOfId(runId) } };
        const spent = await commitTurn(history, messages, options);
        if (spent) meter.add(spent);
      }
    } finally {
      watch?.end();
      await unlock?.();
    }
  }
  if (outcome instanceof Suspension) yield { type: "run.suspended", requests: outcome.requests };
  else yield { type: "run.completed", runId, sessionId, ...outcome, usage: meter.total };
}

/** Ends a turn with a text that no model streams. */
export async function* answerWith(text: string, turn: Turn): Work<Answer> {
  turn.addReply({ text, toolCalls: [] });
  yield { type: "text.delta", text };
  return { text, output: undefined, finishReason: "stop" };
}

/** A client's own copy of the conversation replaces the window. What memory knows comes as system messages, and stays. */
function pastOf(
  stored: readonly Message[],
  priorMessages: readonly Message[] | undefined,
): readonly Message[] {
  return priorMessages ? [...stored.filter(({ role }) => role === "system"), ...priorMessages] : stored;
}
