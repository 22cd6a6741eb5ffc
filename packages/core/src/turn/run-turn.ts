import {
  KeelsonError,
  type MemoryProvider,
  type Message,
  type RunEvent,
  type RunResult,
  textOf,
  throwIfAborted,
} from "@keelson/contracts";
import { timeOfId } from "../ids.js";
import type { Scope } from "./scope.js";
import { commitTurn, openTurn } from "./session.js";
import type { Work } from "./side-by-side.js";
import { Suspension } from "./suspension.js";
import { Turn } from "./turn.js";

export type Answer = Omit<RunResult, "runId" | "sessionId" | "usage">;

const DEFAULT_WINDOW = 50;

/** What every Runnable does around its `work`: wait for the session, read its window, and append what happened. */
export async function* runTurn(
  scope: Scope,
  ownHistory: MemoryProvider | undefined,
  work: (past: readonly Message[], turn: Turn) => Work<Answer>,
): AsyncGenerator<RunEvent> {
  const { name, input, runId, sessionId, userId, keys, signal, conversation, meter } = scope;
  const history = conversation ? undefined : ownHistory;
  const session = { sessionId, userId, keys, signal };
  const turn = new Turn(input);
  let outcome: Answer | Suspension | undefined;
  let failure: unknown;

  const unlock = history && (await openTurn(history, session, scope));
  try {
    // After the wait, so that storing this event shows whether the run was canceled or deleted meanwhile.
    yield { type: "run.started", runId, sessionId };
    const { priorMessages } = scope;
    const wanted = { query: textOf(input), defaultLimit: DEFAULT_WINDOW, priorMessages };
    const stored = await history?.read({ ...session, ...wanted });
    outcome = yield* work(conversation ?? pastOf(stored ?? [], priorMessages), turn);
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
      await unlock?.();
    }
  }
  if (outcome instanceof Suspension) yield { type: "run.suspended", requests: outcome.requests };
  else yield { type: "run.completed", runId, sessionId, ...outcome, usage: meter.total };
}

/** A client's own copy of the conversation replaces the window. What memory knows comes as system messages, and stays. */
function pastOf(
  stored: readonly Message[],
  priorMessages: readonly Message[] | undefined,
): readonly Message[] {
  return priorMessages ? [...stored.filter(({ role }) => role === "system"), ...priorMessages] : stored;
}

export async function resultOf<Output>(events: AsyncIterable<RunEvent<Output>>): Promise<RunResult<Output>> {
  for await (const event of events) {
    if (event.type === "run.suspended") throw unanswerable(event);
    if (event.type !== "run.completed") continue;
    const { type: _type, ...result } = event;
    return result;
  }
  throw new KeelsonError("internal", "The run ended without a result.");
}

function unanswerable({ requests }: Suspension): KeelsonError {
  const needs = requests.map((request) =>
    request.kind === "approval" ? `approval of "${request.tool}"` : "an answer",
  );
  return new KeelsonError(
    "input_required",
    `The run needs ${needs.join(" and ")}. Pass \`onInput\` to give it, or start the run through Runs, where it can wait.`,
  );
}
