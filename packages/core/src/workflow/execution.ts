import { setImmediate as nextTick, setTimeout as sleep } from "node:timers/promises";
import {
  isKeelsonError,
  KeelsonError,
  type Message,
  ModelError,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import type { UnknownOutcomePolicy } from "../agent/invoke-tool.js";
import type { Scope } from "../turn/scope.js";
import { sideBySide, type Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import { type Action, act, evaluate, type Frame } from "./actions.js";
import { Progress } from "./progress.js";
import { applyChange, difference, type Fields, mergeBranches } from "./state.js";
import type { From, LoopStep, ParallelStep, RetryPolicy, Step } from "./steps.js";

const BREATHE_MS = 10;
const LONGEST_BACKOFF_MS = 60_000;

interface Policies {
  retry: RetryPolicy | undefined;
  onUnknownOutcome: UnknownOutcomePolicy;
}

/** Already names its step, so the steps around it pass it on as it is. */
class StepError extends KeelsonError {}

/** One run of a workflow's steps. Each step and decision is journalled, and taken from there on a resume. */
export class Execution {
  readonly #progress: Progress;
  readonly #conversation: readonly Message[];
  readonly #policies: Policies;
  #breathedAt = performance.now();

  constructor(scope: Scope, conversation: readonly Message[], policies: Policies) {
    this.#progress = new Progress(scope.journal);
    this.#conversation = conversation;
    this.#policies = policies;
  }

  async *sequence(scope: Scope, steps: readonly Step<Fields>[], start: Frame, prefix = ""): Work<Frame> {
    let frame = start;
    for (const step of steps) frame = yield* this.#step(scope, step, frame, prefix + step.name);
    return frame;
  }

  async *#step(scope: Scope, step: Step<Fields>, before: Frame, place: string): Work<Frame> {
    const done = this.#progress.completed.get(place);
    if (done) return { ...before, state: applyChange(before.state, done), text: done.text ?? before.text };
    if (!this.#progress.started.has(place)) yield { type: "workflow.step.started", step: place };

    // Steps that never wait would otherwise hold up the whole process, and its own abort.
    if (performance.now() - this.#breathedAt > BREATHE_MS) {
      await nextTick();
      this.#breathedAt = performance.now();
    }

    let after: Frame;
    try {
      throwIfAborted(scope.signal);
      if ("parallel" in step) after = yield* this.#parallel(scope, step, before, place);
      else if ("loop" in step) after = yield* this.#loop(scope, step, before, place);
      else if ("steps" in step) {
        const holds = !step.condition || (yield* this.#decide(scope, step.condition, before, place));
        after = yield* this.sequence(scope, holds ? step.steps : (step.else ?? []), before, `${place}/`);
      } else after = yield* this.#withRetries(scope, step, before, place);
    } catch (error) {
      if (error instanceof Suspension || error instanceof StepError) throw error;
      throwIfAborted(scope.signal);
      throw stepError(scope, place, error);
    }
    const text = after.text === before.text ? undefined : after.text;
    yield {
      type: "workflow.step.completed",
      step: place,
      ...structuredClone(difference(before.state, after.state)),
      text,
    };
    return after;
  }

  #decide(scope: Scope, test: From<Fields, boolean>, frame: Frame, place: string): Work<boolean> {
    return this.#progress.decide(place, async () => Boolean(await evaluate(scope, frame, test)));
  }

  async *#parallel(
    scope: Scope,
    { parallel, merge }: ParallelStep<Fields>,
    before: Frame,
    place: string,
  ): Work<Frame> {
    const frames = yield* sideBySide(
      scope,
      parallel.map(
        (step) =>
          (branch: Scope): Work<Frame> =>
            this.#step(branch, step, before, `${place}/${step.name}`),
      ),
    );
    const texts = frames.flatMap(({ text }) => (text === before.text ? [] : (text ?? [])));
    const state = mergeBranches(
      before.state,
      frames.map((frame) => frame.state),
      merge,
    );
    return { ...before, state, text: texts.length > 0 ? texts.join("\n\n") : before.text };
  }

  async *#loop(
    scope: Scope,
    { loop, until, maxIterations = 10 }: LoopStep<Fields>,
    before: Frame,
    place: string,
  ): Work<Frame> {
    let frame = before;
    for (let iteration = 1; iteration <= maxIterations; iteration++) {
      frame = yield* this.sequence(scope, loop, { ...frame, iteration }, `${place}#${iteration}/`);
      if (until && (yield* this.#decide(scope, until, frame, `${place}#${iteration}`))) break;
    }
    return { ...frame, iteration: before.iteration };
  }

  async *#withRetries(scope: Scope, step: Action, frame: Frame, place: string): Work<Frame> {
    const { maxRetries = 0, backoffMs = 500 } =
      ("waitFor" in step ? undefined : (step.retry ?? this.#policies.retry)) ?? {};
    for (let retries = this.#progress.retries.get(place) ?? 0; ; retries++) {
      try {
        const attempt = retries > 0 ? `${place}@${retries}` : place;
        return yield* act(scope, step, frame, {
          place: attempt,
          identity: place,
          onUnknownOutcome: this.#policies.onUnknownOutcome,
          conversation: this.#conversation,
          progress: this.#progress,
        });
      } catch (error) {
        if (error instanceof Suspension || scope.signal?.aborted || retries >= maxRetries || isFinal(error))
          throw error;
        yield {
          type: "workflow.step.retrying",
          step: place,
          error: toErrorInfo(stepError(scope, place, error)),
        };
        const pause = Math.min(backoffMs * 2 ** retries, LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 4);
        await sleep(pause, undefined, { signal: scope.signal });
      }
    }
  }
}

/** A person's no, or a provider's, is not changed by asking again. Nor may a retry repeat what a crash left unknown. */
function isFinal(error: unknown): boolean {
  if (error instanceof StepError) return isFinal(error.cause);
  return (
    isKeelsonError(error, "forbidden") ||
    isKeelsonError(error, "interrupted") ||
    (error instanceof ModelError && !error.retryable)
  );
}

function stepError({ name }: Scope, place: string, cause: unknown): StepError {
  const code = isKeelsonError(cause) ? cause.code : "step_failed";
  return new StepError(code, `Step "${place}" of workflow "${name}" failed: ${toErrorInfo(cause).message}`, {
    cause,
  });
}
