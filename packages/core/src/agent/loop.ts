import {
  KeelsonError,
  type Message,
  type ModelRequest,
  type ModelResponse,
  type RunEvent,
  type Schema,
  type Tool,
  type ToolResultPart,
  textOf,
  throwIfAborted,
} from "@keelson/contracts";
import { unfinishedStream, withMiddleware } from "../middleware/model.js";
import { once, recorded } from "../turn/once.js";
import type { Answer } from "../turn/run-turn.js";
import { infoOf, type Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import { type Turn, toolCallsOf, visibleText } from "../turn/turn.js";
import type { AgentSetup } from "./options.js";
import type { HandoffTool } from "./runnable-tools.js";
import { readOutput } from "./structured-output.js";
import { restoreCalls, runToolCalls, type Step } from "./tool-calls.js";

export interface Task {
  history: readonly Message[];
  turn: Turn;
  output: Schema | undefined;
  streaming: boolean;
}

type StepEvent = Extract<RunEvent, { type: "step.completed" }>;

const MAX_OUTPUT_CORRECTIONS = 2;

/** Calls the model, and the tools that it asks for, until it answers. */
export async function* runSteps(agent: AgentSetup, scope: Scope, task: Task): Work<Answer> {
  const { settings, maxSteps } = agent;
  const { history, turn, output } = task;
  const { name, signal, keys } = scope;
  const { tools, warnings, system } = await prepare(agent, scope).catch((error: unknown) => {
    restoreTurn(scope, turn);
    throw error;
  });
  let corrections = 0;

  for (let step = 1; step <= maxSteps; step++) {
    const request = {
      messages: [...system, ...history, ...turn.messages],
      tools,
      output,
      signal,
      keys,
      ...settings,
    };
    const response = yield* once(
      scope,
      "step.completed",
      step,
      () => takeStep(agent, scope, task, { step, request, warnings: warnings.splice(0) }),
      (event) => restoreReply(event, turn),
    );
    const { toolCalls: calls, finishReason } = response;

    if (calls.length > 0) {
      // After the last step no model would see the results, so the tools' effects are not risked.
      if (step === maxSteps) break;
      const toolStep = { number: step, tools, calls };
      const handoff = findHandoff(toolStep, yield* runToolCalls(agent, scope, toolStep, turn));
      if (handoff) return { text: response.text, output: undefined, finishReason, handoff };
      continue;
    }
    if (!output) return { text: visibleText(response), output: undefined, finishReason };

    const parsed = await readOutput(output, response);
    if (parsed.ok) return { text: response.text, output: parsed.value, finishReason };
    turn.rejectReply(`That answer cannot be used: ${parsed.problem}\nReply with the corrected JSON only.`);
    if (!parsed.correctable || ++corrections > MAX_OUTPUT_CORRECTIONS || step === maxSteps) {
      throw new KeelsonError(
        "invalid_output",
        `The answer of agent "${name}" is not valid: ${parsed.problem}`,
      );
    }
  }
  throw new KeelsonError(
    "step_limit",
    `Agent "${name}" reached its step limit of ${maxSteps} without an answer. Raise maxSteps to allow more.`,
  );
}

/** The tools come first, because listing them may change a source's instructions. */
async function prepare(
  { instructions, toolbox }: AgentSetup,
  scope: Scope,
): Promise<{ tools: readonly Tool[]; warnings: string[]; system: Message[] }> {
  const listed = await toolbox.open(scope);
  const own = typeof instructions === "function" ? await instructions(infoOf(scope, {})) : instructions;
  const content = [own, ...toolbox.instructions].filter(Boolean).join("\n\n");
  return { ...listed, system: content ? [{ role: "system", content }] : [] };
}

/** One model call, from `step.started` to `step.completed`. */
async function* takeStep(
  agent: AgentSetup,
  scope: Scope,
  { turn, streaming }: Task,
  { step, request, warnings }: { step: number; request: ModelRequest; warnings: string[] },
): Work<ModelResponse> {
  yield { type: "step.started", step };
  throwIfAborted(scope.signal);
  const model = withMiddleware(scope, agent.model, step);
  let response = streaming ? undefined : await model.generate(request);
  if (streaming) {
    for await (const event of model.stream({ ...request, restartable: true })) {
      if (event.type === "finish") {
        response = event.response;
        break;
      }
      if (event.type !== "reasoning.delta")
        turn.partialText = event.type === "restart" ? "" : turn.partialText + event.text;
      yield event.type === "restart" ? { type: "step.restarted", step } : event;
      throwIfAborted(scope.signal);
    }
  }
  if (!response) throw unfinishedStream(model);
  const text = visibleText(response);
  if (streaming && text && !turn.partialText) yield { type: "text.delta", text };

  const { usage, finishReason } = response;
  const message = turn.addReply(response);
  const all = [...warnings, ...(response.warnings ?? [])];
  scope.meter.add(usage);
  yield {
    type: "step.completed",
    step,
    model: { provider: model.provider, id: model.modelId },
    message,
    usage,
    finishReason,
    warnings: all.length > 0 ? all : undefined,
  };
  return response;
}

function restoreReply({ message, usage, finishReason }: StepEvent, turn: Turn): ModelResponse {
  const response = {
    text: textOf(message.content),
    toolCalls: toolCallsOf(message),
    usage,
    finishReason,
    message,
  };
  turn.addReply(response);
  return response;
}

/** For a resumed run that goes no further: the tool work that it did before still belongs in the history. */
function restoreTurn(scope: Scope, turn: Turn): void {
  for (const event of recorded(scope, "step.completed")) {
    if (toolCallsOf(event.message).length > 0)
      restoreCalls(scope, event.step, restoreReply(event, turn).toolCalls, turn);
  }
}

function findHandoff({ tools, calls }: Step, results: readonly ToolResultPart[]): Answer["handoff"] {
  for (const [index, { name, args }] of calls.entries()) {
    const to = (tools.find((tool) => tool.name === name) as Partial<HandoffTool> | undefined)?.handsOffTo;
    if (to !== undefined && !results[index]?.isError) return { to, note: String(args.note ?? "") };
  }
  return undefined;
}
