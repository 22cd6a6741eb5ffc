import {
  KeelsonError,
  type Message,
  type Model,
  type ModelRequest,
  type ModelResponse,
  type Schema,
  type Tool,
  type ToolResultPart,
  throwIfAborted,
} from "@keelson/contracts";
import type { Answer } from "../turn/run-turn.js";
import type { Scope } from "../turn/scope.js";
import type { Work } from "../turn/side-by-side.js";
import type { Turn } from "../turn/turn.js";
import type { AgentSetup } from "./options.js";
import { pastSteps, restoreStep } from "./past-steps.js";
import type { HandoffTool } from "./runnable-tools.js";
import { readOutput } from "./structured-output.js";
import { runToolCalls, type Step } from "./tool-calls.js";

export interface Task {
  history: readonly Message[];
  turn: Turn;
  output: Schema | undefined;
  streaming: boolean;
}

const MAX_OUTPUT_CORRECTIONS = 2;

/** Calls the model, and the tools that it asks for, until it answers. A step that is in the journal is not taken again. */
export async function* runSteps(
  agent: AgentSetup,
  scope: Scope,
  { history, turn, output, streaming }: Task,
): Work<Answer> {
  const { model, settings, maxSteps } = agent;
  const { name, signal, keys } = scope;
  const journalled = pastSteps(scope.journal);
  const { tools, warnings, system } = await prepare(agent, scope).catch((error: unknown) => {
    // What was done before the run waited belongs in the history, though it goes no further.
    for (const step of journalled) restoreStep(turn, step);
    throw error;
  });
  const prompt = [...system, ...history];
  let corrections = 0;

  for (let step = 1; step <= maxSteps; step++) {
    const past = journalled[step - 1];
    if (!past) yield { type: "step.started", step };
    throwIfAborted(signal);
    const request = { ...settings, messages: [...prompt, ...turn.messages], tools, output, signal, keys };
    const response =
      past?.response ??
      (streaming ? yield* streamReply(model, request, step, turn) : await model.generate(request));
    const { toolCalls: calls, usage, finishReason } = response;
    const message = turn.addReply(response);
    if (!past) {
      scope.meter.add(usage);
      const all = [...warnings.splice(0), ...(response.warnings ?? [])];
      yield {
        type: "step.completed",
        step,
        model: { provider: model.provider, id: model.modelId },
        message,
        usage,
        finishReason,
        warnings: all.length > 0 ? all : undefined,
      };
    }

    if (calls.length > 0) {
      // After the last step no model would see the results, so the tools' effects are not risked.
      if (step === maxSteps) break;
      const toolStep = { number: step, tools, calls, past };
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
  agent: AgentSetup,
  scope: Scope,
): Promise<{ tools: readonly Tool[]; warnings: string[]; system: Message[] }> {
  return { ...(await agent.toolbox.open(scope)), system: await systemMessages(agent, scope) };
}

async function systemMessages(
  { instructions, toolbox }: AgentSetup,
  { runId, sessionId, userId }: Scope,
): Promise<Message[]> {
  const own =
    typeof instructions === "function" ? await instructions({ runId, sessionId, userId }) : instructions;
  const content = [own, ...toolbox.instructions].filter(Boolean).join("\n\n");
  return content ? [{ role: "system", content }] : [];
}

async function* streamReply(
  model: Model,
  request: ModelRequest,
  step: number,
  turn: Turn,
): Work<ModelResponse> {
  for await (const event of model.stream({ ...request, restartable: true })) {
    if (event.type === "finish") {
      const text = visibleText(event.response);
      if (text && !turn.partialText) yield { type: "text.delta", text };
      return event.response;
    }
    if (event.type === "restart") {
      turn.partialText = "";
      yield { type: "step.restarted", step };
    } else {
      if (event.type === "text.delta") turn.partialText += event.text;
      yield event;
    }
    throwIfAborted(request.signal);
  }
  throw new KeelsonError(
    "provider_bad_response",
    `The stream of model "${model.modelId}" ended without finishing.`,
  );
}

function findHandoff({ tools, calls }: Step, results: readonly ToolResultPart[]): Answer["handoff"] {
  for (const [index, { name, args }] of calls.entries()) {
    const to = (tools.find((tool) => tool.name === name) as Partial<HandoffTool> | undefined)?.handsOffTo;
    if (to !== undefined && !results[index]?.isError) return { to, note: String(args.note ?? "") };
  }
  return undefined;
}

function visibleText({ text, refusal }: ModelResponse): string {
  return text || refusal || "";
}
