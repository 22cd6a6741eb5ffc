import { setImmediate as nextTick, setTimeout as sleep } from "node:timers/promises";
import {
  isKeelsonError,
  KeelsonError,
  type Message,
  ModelError,
  throwIfAborted,
  toErrorInfo,
} from "@keelson/contracts";
import type { UnknownOutcomePolicy } from "../agent/call-tool.js";
import { decide, once, recorded } from "../turn/once.js";
import type { Scope } from "../turn/scope.js";
import { sideBySide, type Work } from "../turn/side-by-side.js";
import { Suspension } from "../turn/suspension.js";
import { type Action, act, evaluate, type Frame } from "./actions.js";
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
  /** What its agent steps have answered. */
  readonly agentTexts = new Set<string | undefined>();
  readonly #conversation: readonly Message[];
  readonly #policies: Policies;
  #breathedAt = performance.now();

  constructor(scope: Scope, conversation: readonly Message[], policies: Policies) {
    for (const { path, event } of recorded(scope, "child.event"))
      if (event.type === "run.completed" && path.length === 1) this.agentTexts.add(event.text);
    this.#conversation = conversation;
    this.#policies = policies;
  }

  async *sequence(scope: Scope, steps: readonly Step<Fields>[], start: Frame, prefix = ""): Work<Frame> {
    let frame = start;
    for (const step of steps) frame = yield* this.#step(scope, step, frame, prefix + step.name);
    return frame;
  }

  #step(scope: Scope, step: Step<Fields>, before: Frame, path: string): Work<Frame> {
    return once(
      scope,
      "workflow.step.completed",
      path,
      () => this.#take(scope, step, before, path),
      (done) => ({ ...before, state: applyChange(before.state, done), text: done.text ?? before.text }),
    );
  }

  async *#take(scope: Scope, step: Step<Fields>, before: Frame, path: string): Work<Frame> {
    if (recorded(scope, "workflow.step.started", path).length === 0)
      yield { type: "workflow.step.started", step: path };

    // Steps that never wait would otherwise hold up the whole process, and its own abort.
    if (performance.now() - this.#breathedAt > BREATHE_MS) {
      await nextTick();
      this.#breathedAt = performance.now();
    }

    let after: Frame;
    try {
      throwIfAborted(scope.signal);
      if ("parallel" in step) after = yield* this.#parallel(scope, step, before, path);
      else if ("loop" in step) after = yield* this.#loop(scope, step, before, path);
      else if ("steps" in step) {
        const holds = !step.condition || (yield* this.#decide(scope, step.condition, before, path));
        after = yield* this.sequence(scope, holds ? step.steps : (step.else ?? []), before, `${path}/`);
      } else after = yield* this.#withRetries(scope, step, before, path);
    } catch (error) {
      if (error instanceof Suspension || error instanceof StepError) throw error;
      throwIfAborted(scope.signal);
      throw stepError(scope, path, error);
    }
    if ("agent" in step) this.agentTexts.add(after.text);
    const text = after.text === before.text ? undefined : after.text;
    yield {
      type: "workflow.step.completed",
      step: path,
      ...structuredClone(difference(before.state, after.state)),
      text,
    };
    return after;
  }

  #decide(scope: Scope, test: From<Fields, boolean>, frame: Frame, path: string): Work<boolean> {
    return decide(scope, "workflow.decided", path, async () => Boolean(await evaluate(scope, frame, test)));
  }

  async *#parallel(
    scope: Scope,
    { parallel, merge }: ParallelStep<Fields>,
    before: Frame,
    path: string,
  ): Work<Frame> {
    const frames = yield* sideBySide(
      scope,
      parallel.map(
        (step) =>
          (branch: Scope): Work<Frame> =>
            this.#step(branch, step, before, `${path}/${step.name}`),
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
    path: string,
  ): Work<Frame> {
    let frame = before;
    for (let iteration = 1; iteration <= maxIterations; iteration++) {
      frame = yield* this.sequence(scope, loop, { ...frame, iteration }, `${path}#${iteration}/`);
      if (until && (yield* this.#decide(scope, until, frame, `${path}#${iteration}`))) break;
    }
    return { ...frame, iteration: before.iteration };
  }

  async *#withRetries(scope: Scope, step: Action, frame: Frame, path: string): Work<Frame> {
    const { maxRetries = 0, backoffMs = 500 } =
      ("waitFor" in step ? undefined : (step.retry ?? this.#policies.retry)) ?? {};
    for (let retries = recorded(scope, "workflow.step.retrying", path).length; ; retries++) {
      try {
        const attempt = retries > 0 ? `${path}@${retries}` : path;
        return yield* act(scope, step, frame, {
          path: attempt,
          identity: path,
          onUnknownOutcome: this.#policies.onUnknownOutcome,
          conversation: this.#conversation,
        });
      } catch (error) {
        if (error instanceof Suspension || scope.signal?.aborted || retries >= maxRetries || isFinal(error))
          throw error;
        yield {
          type: "workflow.step.retrying",
          step: path,
          error: toErrorInfo(stepError(scope, path, error)),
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

function stepError({ name }: Scope, path: string, cause: unknown): StepError {
  const code = isKeelsonError(cause) ? cause.code : "step_failed";
  return new StepError(code, `Step "${path}" of workflow "${name}" failed: ${toErrorInfo(cause).message}`, {
    cause,
  });
}
