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
  authorizeRepeat,
  callTool,
  idempotencyKey,
  isSafeToRepeat,
  type UnknownOutcomePolicy,
} from "../agent/call-tool.js";
import { DEFAULT_TIMEOUT_MS } from "../agent/options.js";
import { formatToolOutput } from "../agent/tool-output.js";
import { withDeadline } from "../turn/abortable.js";
import { answerTo, ask } from "../turn/ask.js";
import { runChild } from "../turn/child.js";
import { decide, recorded } from "../turn/once.js";
import { infoOf, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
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
  path: string;
  /** The path of its step, which all of its attempts share. */
  identity: string;
  conversation: readonly Message[];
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
  const { input } = scope;
  const context = { input, previous: frame.text ?? textOf(input), iteration: frame.iteration };
  return withDeadline("It", timeoutMs, scope.signal, (signal) =>
    from(structuredClone(frame.state), infoOf(scope, { ...context, signal })),
  );
}

/** One attempt at a step that does something itself. */
export async function* act(scope: Scope, step: Action, frame: Frame, attempt: Attempt): Work<Frame> {
  const { path, conversation } = attempt;
  if ("run" in step) {
    if (step.idempotent === false)
      yield* announceAct(scope, { id: path, name: step.name, args: {} }, attempt);
    const run: From<Fields, Fields> = async (state, context) => {
      const changes = await step.run(
        state,
        Object.assign(context, { idempotencyKey: idempotencyKey(scope.runId, attempt.identity) }),
      );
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
      ? yield* decide(scope, "workflow.decided", path, () => evaluate(scope, frame, inputFrom))
      : (frame.text ?? scope.input);
    const { text, output } = yield* runChild(scope, step.agent, { key: path, input, conversation });
    result = { text, value: output ?? text };
  } else {
    const value =
      "tool" in step
        ? yield* useTool(scope, step, frame, attempt)
        : await askPerson(scope, step, frame, path);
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
  const { path, identity } = attempt;
  const given = yield* decide(scope, "workflow.decided", path, async () =>
    asState(await evaluate(scope, frame, args)),
  );
  const call = { id: path, name: tool.name, args: given };
  const announce = isSafeToRepeat(tool)
    ? undefined
    : (passed: ToolCall): Work<void> => announceAct(scope, passed, attempt);
  return yield* callTool(scope, { tool, call, path, identity, timeoutMs: DEFAULT_TIMEOUT_MS }, announce);
}

/** Journals that the step is about to act. If it has done so before, a crash cut it short, and it may not simply go again. */
async function* announceAct(scope: Scope, call: ToolCall, { path, onUnknownOutcome }: Attempt): Work<void> {
  const starts = recorded(scope, "workflow.step.acting", path).length;
  if (starts) await authorizeRepeat(scope, { call, path }, starts, onUnknownOutcome);
  yield { type: "workflow.step.acting", step: path };
  throwIfAborted(scope.signal);
}

async function askPerson(
  scope: Scope,
  { name, waitFor, schema, [TEMPLATE]: template = "" }: InputStep<Fields>,
  frame: Frame,
  path: string,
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
    const bare = `${path}?${asking}`;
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
