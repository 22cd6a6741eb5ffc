import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  bindApiKey,
  type CallOptions,
  checkAnswer,
  type InputAnswer,
  type InputRequest,
  isKeelsonError,
  type Journal,
  KeelsonError,
  type LoggedEvent,
  type ProviderKeys,
  type RunEvent,
  type RunMetadata,
  type Runnable,
} from "@keelson/contracts";
import { registry } from "../registry.js";
import type { RunLog } from "./run-log.js";
import { applyEvent, fold, type QueuedEvent, type RunState } from "./run-state.js";
import { deltaOf } from "./run-writer.js";
import type { Worker } from "./worker.js";

const RETRY_MS = 5;

/** A run that began with the caller's own keys needs them again to go on. */
export interface AnswerOptions extends Pick<CallOptions, "apiKey" | "keys"> {
  /** What to go on with. By default, the one of the run's kind and name in the default registry. */
  runnable?: Runnable;
  /** Stored with the answer. */
  metadata?: RunMetadata;
}

/** The answer is appended at the position that was read, so of two at once, one wins and the other reads again. */
export async function answerRequest(
  worker: Worker,
  log: RunLog,
  {
    requestId,
    answer: given,
    metadata,
    ...options
  }: AnswerOptions & { requestId: string; answer: InputAnswer },
): Promise<RunState> {
  for (;;) {
    const events: LoggedEvent[] = [];
    for await (const event of log.all()) events.push(event);
    const state = await fold(events);
    const answer = checkAnswer(openRequest(state, events, requestId), given);
    const entry = {
      event: { type: "input.provided", requestId, answer, metadata },
      nonce: randomUUID(),
    } as const;
    try {
      if (state.requests?.some(({ id }) => id !== requestId)) {
        return (await log.append([{ ...entry, at: Date.now() }], state.lastEventId)).reduce(
          applyEvent,
          state,
        );
      }
      const runnable = options.runnable ?? findRunnable(state);
      const keys = await checkKeys(log, bindApiKey(runnable.provider, options));
      const { priorMessages } = events[0] as QueuedEvent;
      const context = {
        userId: log.userId,
        keys,
        priorMessages,
        journal: journalOf([...events, entry.event]),
      };
      return await worker.start(log, entry, runnable, context, state);
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
      await sleep(RETRY_MS);
    }
  }
}

function openRequest(
  { requests, status }: RunState,
  events: readonly LoggedEvent[],
  id: string,
): InputRequest {
  const request = requests?.find((candidate) => candidate.id === id);
  if (request) return request;
  if (
    !events.some((event) => event.type === "run.suspended" && event.requests.some((asked) => asked.id === id))
  ) {
    throw new KeelsonError("not_found", "The run has no request with this id.");
  }
  const isAnswered = events.some((event) => event.type === "input.provided" && event.requestId === id);
  throw new KeelsonError(
    "conflict",
    isAnswered ? "This request has been answered already." : `The run has ended as ${status}.`,
  );
}

function findRunnable({ kind, name }: RunState): Runnable {
  const runnable = registry.get(kind, name);
  if (!runnable) throw new KeelsonError("not_found", `The run's ${kind}, "${name}", is not in the registry.`);
  return runnable;
}

/** Going on without them would spend the server's keys on a run that its caller meant to pay for. */
async function checkKeys(log: RunLog, keys: ProviderKeys | undefined): Promise<ProviderKeys | undefined> {
  const missing = (await log.first())?.keyed?.filter((provider) => !keys?.[provider]) ?? [];
  if (missing.length === 0) return keys;
  throw new KeelsonError(
    "missing_api_key",
    `The run began with your own API key for ${missing.join(" and ")}, which is never stored. Send it again with the answer.`,
  );
}

function journalOf(
  events: readonly (LoggedEvent | { type: "input.provided"; requestId: string; answer: InputAnswer })[],
): Journal {
  const answers: Record<string, InputAnswer> = {};
  const own: RunEvent[] = [];
  for (const event of events) {
    if (event.type === "input.provided") answers[event.requestId] = event.answer;
    else if (event.type !== "run.queued" && !deltaOf(event)) own.push(event as RunEvent);
  }
  return { events: own, answers };
}
