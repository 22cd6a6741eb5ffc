import {
  abortError,
  KeelsonError,
  type Message,
  type Model,
  type ModelRequest,
  type ModelResponse,
  type ProviderKeys,
  type RunEvent,
  type RunInput,
  type RunResult,
  type Schema,
  sumUsage,
  textOf,
  type Usage,
} from "@keelson/contracts";
import { timeOfId } from "../ids.js";
import type { AgentSetup } from "./options.js";
import { commitTurn, openTurn } from "./session.js";
import { readOutput } from "./structured-output.js";
import { runToolCalls } from "./tool-calls.js";
import { Turn } from "./turn.js";

export interface Run {
  input: RunInput;
  runId: string;
  sessionId: string;
  userId: string | undefined;
  keys: ProviderKeys | undefined;
  signal: AbortSignal | undefined;
  output: Schema | undefined;
  streaming: boolean;
}

type Answer = Omit<RunResult, "runId" | "sessionId">;

const DEFAULT_WINDOW = 50;
const MAX_OUTPUT_CORRECTIONS = 2;

/** One turn: wait for the session, read its window, work until there is an answer, and append what happened. */
export async function* runTurn(agent: AgentSetup, run: Run): AsyncGenerator<RunEvent> {
  const { history } = agent;
  const { input, runId, sessionId, userId, keys, signal } = run;
  const session = { sessionId, userId, keys, signal };
  const turn = new Turn(input);
  let answer: Answer;
  let memoryUsage: Usage | undefined;

  yield { type: "run.started", runId, sessionId };
  const unlock = history && (await openTurn(history, session, runId));
  try {
    answer = yield* runSteps(agent, run, await buildPrompt(agent, run), turn);
  } catch (error) {
    if (signal?.aborted) throw abortError(signal);
    // Half an answer is worth keeping when the user stopped it, and not when the provider did.
    turn.partialText = "";
    throw error;
  } finally {
    try {
      const messages = turn.close();
      if (history && messages.length > 0) {
        const committed = {
          ...session,
          agentName: agent.name,
          turn: { id: runId, startedAt: timeOfId(runId) },
        };
        memoryUsage = await commitTurn(history, messages, committed);
      }
    } finally {
      await unlock?.();
    }
  }
  if (memoryUsage) answer.usage = sumUsage(answer.usage, memoryUsage);
  yield { type: "run.completed", runId, sessionId, ...answer };
}

async function buildPrompt({ instructions, history }: AgentSetup, run: Run): Promise<Message[]> {
  const { input, runId, sessionId, userId, keys, signal } = run;
  const system =
    typeof instructions === "function" ? await instructions({ runId, sessionId, userId }) : instructions;
  const query = textOf(input);
  const past =
    (await history?.read({ sessionId, userId, keys, signal, query, defaultLimit: DEFAULT_WINDOW })) ?? [];
  return system ? [{ role: "system", content: system }, ...past] : past;
}

async function* runSteps(
  agent: AgentSetup,
  run: Run,
  prompt: Message[],
  turn: Turn,
): AsyncGenerator<RunEvent, Answer> {
  const { model, tools, settings, maxSteps } = agent;
  const { signal, keys, output } = run;
  let usage = sumUsage();
  let corrections = 0;

  for (let step = 1; step <= maxSteps; step++) {
    yield { type: "step.started", step };
    if (signal?.aborted) throw abortError(signal);
    const request = { ...settings, messages: [...prompt, ...turn.messages], tools, output, signal, keys };
    const response = run.streaming
      ? yield* streamReply(model, request, step, turn)
      : await model.generate(request);
    const { toolCalls, finishReason, warnings } = response;
    const message = turn.addReply(response);
    usage = sumUsage(usage, response.usage);
    yield { type: "step.completed", step, message, usage: response.usage, finishReason, warnings };

    if (toolCalls.length > 0) {
      // After the last step no model would see the results, so the tools' effects are not risked.
      if (step < maxSteps) yield* runToolCalls(agent, run, toolCalls, turn);
      continue;
    }
    if (!output) return { text: visibleText(response), output: undefined, usage, finishReason };

    const parsed = await readOutput(output, response);
    if (parsed.ok) return { text: response.text, output: parsed.value, usage, finishReason };
    turn.rejectReply(`That answer cannot be used: ${parsed.problem}\nReply with the corrected JSON only.`);
    if (!parsed.correctable || ++corrections > MAX_OUTPUT_CORRECTIONS || step === maxSteps) {
      throw new KeelsonError(
        "invalid_output",
        `The answer of agent "${agent.name}" is not valid: ${parsed.problem}`,
      );
    }
  }
  throw new KeelsonError(
    "step_limit",
    `Agent "${agent.name}" reached its step limit of ${maxSteps} without an answer. Raise maxSteps to allow more.`,
  );
}

async function* streamReply(
  model: Model,
  request: ModelRequest,
  step: number,
  turn: Turn,
): AsyncGenerator<RunEvent, ModelResponse> {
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
    if (request.signal?.aborted) throw abortError(request.signal);
  }
  throw new KeelsonError(
    "provider_bad_response",
    `The stream of model "${model.modelId}" ended without finishing.`,
  );
}

function visibleText({ text, refusal }: ModelResponse): string {
  return text || refusal || "";
}
