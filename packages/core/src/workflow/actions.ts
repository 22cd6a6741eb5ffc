import {
  isToolContent,
  KeelsonError,
  type Message,
  type ToolCall,
  textOf,
  throwIfAborted,
  toJsonSchema,
  validate,
} from "@keelson/contracts";
import {
  clearCall,
  clearRepeat,
  idempotencyKey,
  isSafeToRepeat,
  runCall,
  type UnknownOutcomePolicy,
} from "../agent/invoke-tool.js";
import { DEFAULT_TIMEOUT_MS } from "../agent/options.js";
import { formatToolOutput } from "../agent/tool-output.js";
import { withDeadline } from "../turn/abortable.js";
import { runChild } from "../turn/child.js";
import { answerTo, ask, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import type { Progress } from "./progress.js";
import { asState, type Fields } from "./state.js";
import {
  type AgentStep,
  type From,
  type FunctionStep,
  type InputStep,
  TEMPLATE,
  type ToolStep,
} from "./steps.js";

/** Where a workflow stands between two steps. */
export interface Frame {
  state: Fields;
  /** That of the latest step that gave one. */
  text: string | undefined;
  iteration: number;
}

export type Action = AgentStep<Fields> | ToolStep<Fields> | FunctionStep<Fields> | InputStep<Fields>;

interface Attempt {
  /** Names it within the run. */
  place: string;
  /** The place of its step, which all of its attempts share. */
  identity: string;
  conversation: readonly Message[];
  progress: Progress;
  onUnknownOutcome: UnknownOutcomePolicy;
}

const MAX_ASKINGS = 20;

/** Calls a function of the user's, with a copy of the state and under a deadline. */
export function evaluate<Result>(
  scope: Scope,
  frame: Frame,
  from: From<Fields, Result>,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<Result> {
  const { input, runId, sessionId, userId } = scope;
  const context = {
    input,
    previous: frame.text ?? textOf(input),
    iteration: frame.iteration,
    runId,
    sessionId,
    userId,
  };
  return withDeadline("It", timeoutMs, scope.signal, (signal) =>
    from(structuredClone(frame.state), { ...context, signal }),
  );
}

/** One attempt at a step that does something itself. */
export async function* act(scope: Scope, step: Action, frame: Frame, attempt: Attempt): Work<Frame> {
  const { place, conversation, progress } = attempt;
  if ("run" in step) {
    if (step.idempotent === false)
      yield* announceAct(scope, { id: place, name: step.name, args: {} }, attempt);
    const run: From<Fields, Fields> = async (state, context) => {
      const changes = await step.run(state, {
        ...context,
        idempotencyKey: idempotencyKey(scope.runId, attempt.identity),
      });
      if (changes === undefined || (typeof changes === "object" && !Array.isArray(changes)))
        return { ...state, ...changes };
      throw new KeelsonError(
        "invalid_output",
        "It must return an object of the fields to change, or nothing.",
      );
    };
    return { ...frame, state: asState(await evaluate(scope, frame, run, step.timeoutMs)) };
  }

  let result: { value: unknown; text: string };
  if ("agent" in step) {
    const { inputFrom } = step;
    const input = inputFrom
      ? yield* progress.decide(place, () => evaluate(scope, frame, inputFrom))
      : (frame.text ?? scope.input);
    const { text, output } = yield* runChild(scope, step.agent, { key: place, input, conversation });
    result = { text, value: output ?? text };
  } else {
    const value =
      "tool" in step
        ? yield* useTool(scope, step, frame, attempt)
        : await askPerson(scope, step, frame, place);
    const text = formatToolOutput(value);
    result = { text, value: isToolContent(value) ? text : value };
  }
  const state =
    step.saveAs === undefined ? frame.state : asState({ ...frame.state, [step.saveAs]: result.value });
  return { ...frame, state, text: result.text };
}

async function* useTool(
  scope: Scope,
  { tool, args }: ToolStep<Fields>,
  frame: Frame,
  attempt: Attempt,
): Work<unknown> {
  const { place, identity, progress } = attempt;
  const given = yield* progress.decide(place, async () => asState(await evaluate(scope, frame, args)));
  const call = { id: place, name: tool.name, args: given };
  const invocation = { tool, call, place, identity, timeoutMs: DEFAULT_TIMEOUT_MS };
  const cleared = await clearCall(scope, invocation);
  if (!isSafeToRepeat(tool)) yield* announceAct(scope, call, attempt);
  return yield* runCall(scope, invocation, cleared);
}

/** Journals that the step is about to act. If it has done so before, a crash cut it short, and it may not simply go again. */
async function* announceAct(
  scope: Scope,
  call: ToolCall,
  { place, progress, onUnknownOutcome }: Attempt,
): Work<void> {
  const starts = progress.acts.get(place);
  if (starts) await clearRepeat(scope, { call, place }, starts, onUnknownOutcome);
  yield { type: "workflow.step.acting", step: place };
  throwIfAborted(scope.signal);
}

async function askPerson(
  scope: Scope,
  { name, waitFor, schema, [TEMPLATE]: template = "" }: InputStep<Fields>,
  frame: Frame,
  place: string,
): Promise<unknown> {
  const prompt = typeof waitFor === "string" ? waitFor : await evaluate(scope, frame, waitFor);
  const question = {
    kind: "question",
    prompt,
    schema: schema && toJsonSchema(schema, `step "${name}"`),
  } as const;
  // An answer holds for one wording. A function's may differ each time, and so cannot count.
  const wording = typeof waitFor === "string" ? waitFor : template;
  let problem: string | undefined;
  for (let asking = 0; asking < MAX_ASKINGS; asking++) {
    const bare = `${place}?${asking}`;
    // A stored request whose id names no wording is still answerable.
    const { value } =
      answerTo(scope, bare, undefined) ??
      (await ask(scope, wording ? `${bare}:${wording}` : bare, { ...question, problem }));
    const checked = schema ? await validate(schema, value) : ({ ok: true, value } as const);
    if (checked.ok) return checked.value;
    problem = checked.problem;
  }
  throw new KeelsonError("invalid_input", `${MAX_ASKINGS} answers did not fit: ${problem}`);
}
