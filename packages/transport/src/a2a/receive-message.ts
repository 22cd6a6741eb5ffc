import type { Message } from "@a2a-js/sdk";
import { RequestMalformedError, UnsupportedOperationError } from "@a2a-js/sdk/errors";
import { checkId, isFinalStatus, isKeelsonError, type Runnable } from "@keelson/contracts";
import type { RunState } from "@keelson/core";
import { digest } from "@keelson/core/authoring";
import { requestLocals } from "../auth/service-users.js";
import { answersIn, namedAnswers } from "./answers.js";
import type { Caller } from "./caller.js";
import { noteFor } from "./message-note.js";
import { dataPart, toRunInput, writtenText } from "./parts.js";
import { chooseAgent } from "./routing.js";
import { TaskProjection } from "./task-projection.js";

type Agents = ReadonlyMap<string, Runnable>;

// Callers with no identity share an owner. With ids such as "1", two strangers would be given one conversation.
const SHORTEST_UNGUESSABLE_ID = 16;

/** Starts the task for a message, or finds the one that it started before. */
export async function startTask(
  caller: Caller,
  message: Message,
  agents: Agents,
  metadata: Record<string, unknown>,
): Promise<RunState> {
  const agent = chooseAgent(agents, metadata.agentName, writtenText(message.parts));
  const note = noteFor(message);
  const { contextId, messageId } = message;
  const isPrivate = caller.isAuthenticated || contextId || messageId.length >= SHORTEST_UNGUESSABLE_ID;
  return caller.runs.start(agent, toRunInput(message.parts), {
    sessionId: contextId ? checkId("contextId", contextId) : undefined,
    idempotencyKey: isPrivate ? `a2a:${digest(note.fingerprint, agent.kind, agent.name)}` : undefined,
    metadata: { a2a: note },
    locals: requestLocals(caller.identity, metadata.locals),
    keys: await caller.keysFor(agent),
  });
}

/** Gives a waiting task the answers in a message. One that is sent again changes nothing, so it cannot answer the next request. */
export async function answerTask(caller: Caller, message: Message, agents: Agents): Promise<RunState> {
  const { runs } = caller;
  const note = noteFor(message);
  const read = async (): Promise<TaskProjection> =>
    TaskProjection.read(runs, await runs.get(message.taskId), {});
  const task = await read();
  let { run } = task;
  if (message.contextId && message.contextId !== run.sessionId)
    throw new RequestMalformedError("contextId is not that of the task.");

  const [first, ...others] = run.requests ?? [];
  let { parts } = message;
  if (task.hasReceived(note)) {
    // Its first sending may have been cut short between two answers.
    const isOpen = ({ requestId }: Record<string, unknown>): unknown =>
      run.requests?.some(({ id }) => id === requestId);
    parts = namedAnswers(parts).filter(isOpen).map(dataPart);
    if (parts.length === 0 && !run.missingKeys) return run;
  }
  if (!first && !run.missingKeys) throw takesNoMessage(run);
  const served = [...agents.values()].find(({ kind, name }) => kind === run.kind && name === run.name);
  if (!served)
    throw new UnsupportedOperationError(`The task's ${run.kind}, "${run.name}", is not served here.`);

  const runnable = await runs.runnableOf(run.runId, served);
  if (!first) return runs.resume(run.runId, { runnable, keys: await caller.keysFor(runnable) });
  const answers = answersIn(parts, [first, ...others]);
  const keys = await caller.keysFor(runnable);
  for (const { requestId, answer, text } of answers) {
    try {
      run = await runs.answer(run.runId, requestId, answer, {
        runnable,
        metadata: { a2a: { ...note, text } },
        keys,
      });
    } catch (error) {
      const now = isKeelsonError(error, "conflict") ? await read() : undefined;
      if (!now?.hasReceived(note)) throw error;
      run = now.run;
    }
  }
  return run;
}

function takesNoMessage({ status, sessionId }: RunState): UnsupportedOperationError {
  const state = isFinalStatus(status) ? `has ended as ${status}` : "is working, and has asked nothing";
  return new UnsupportedOperationError(
    `The task ${state}. To go on, send no taskId, and the contextId ${JSON.stringify(sessionId)}.`,
  );
}
