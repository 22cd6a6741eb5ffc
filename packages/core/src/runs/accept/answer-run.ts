import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  bindApiKey,
  type CallOptions,
  checkAnswer,
  type InputAnswer,
  type InputRequest,
  isKeelsonError,
  KeelsonError,
  type LoggedEvent,
  type RunMetadata,
  type Runnable,
} from "@keelson/contracts";
import type { Engine } from "../engine.js";
import type { Entry, RunLog } from "../log/run-log.js";
import { applyEvent, type Past, type RunState, readPast } from "../log/run-state.js";
import { dispatch } from "./dispatch.js";

const RETRY_MS = 5;

/** A run that began with the caller's own keys needs them again to go on. */
export interface ResumeOptions extends Pick<CallOptions, "apiKey" | "keys"> {
  /** What to go on with. By default, the one that the run began with. */
  runnable?: Runnable;
}

export interface AnswerOptions extends ResumeOptions {
  /** Stored with the answer. */
  metadata?: RunMetadata;
}

export function answerRequest(
  engine: Engine,
  log: RunLog,
  {
    requestId,
    answer: given,
    metadata,
    ...options
  }: AnswerOptions & { requestId: string; answer: InputAnswer },
): Promise<RunState> {
  return untilUncontested(log, async (past) => {
    const { state, events } = past;
    const answer = checkAnswer(openRequest(state, events, requestId), given);
    const event = { type: "input.provided", requestId, answer, metadata } as const;
    if (!state.requests?.some(({ id }) => id !== requestId)) return goOn(engine, log, past, event, options);
    return async (): Promise<RunState> =>
      (await log.append([{ event, nonce: randomUUID(), at: Date.now() }], state.lastEventId)).reduce(
        applyEvent,
        state,
      );
  });
}

/** A run that is not waiting for keys is left as it is, so that this is safe to repeat. */
export function provideKeys(engine: Engine, log: RunLog, options: ResumeOptions): Promise<RunState> {
  return untilUncontested(log, async (past) =>
    past.state.status === "auth-required"
      ? goOn(engine, log, past, { type: "run.resumed" }, options)
      : async (): Promise<RunState> => past.state,
  );
}

/** The write that `decide` gives goes at the position that was read, so of two at once, one wins and the other reads again. */
async function untilUncontested(
  log: RunLog,
  decide: (past: Past) => Promise<() => Promise<RunState>>,
): Promise<RunState> {
  for (;;) {
    const write = await decide(await readPast(log));
    try {
      return await write();
    } catch (error) {
      if (!isKeelsonError(error, "conflict")) throw error;
      await sleep(RETRY_MS);
    }
  }
}

function goOn(
  engine: Engine,
  log: RunLog,
  past: Past,
  event: Entry["event"],
  options: ResumeOptions,
): () => Promise<RunState> {
  const { kind, name } = past.state;
  const runnable =
    options.runnable ?? engine.finder.find(log, past.first.runnable, engine.registry.get(kind, name));
  if (!runnable) throw new KeelsonError("not_found", `The run's ${kind}, "${name}", is not in the registry.`);
  const keys = bindApiKey(runnable.provider, options);
  // Going on without them would spend the server's keys on a run that its caller meant to pay for.
  const missing = past.first.keyed?.filter((provider) => !keys?.[provider]) ?? [];
  if (missing.length > 0) {
    throw new KeelsonError(
      "missing_api_key",
      `The run began with your own API key for ${missing.join(" and ")}, which is never stored. Send it again with this request.`,
    );
  }
  return (): Promise<RunState> =>
    dispatch(engine, { log, runnable, keys, past, opening: [{ event, nonce: randomUUID() }] });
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
