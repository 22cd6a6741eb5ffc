import { createHash } from "node:crypto";
import {
  type ApprovalRequest,
  bindApiKey,
  checkAnswer,
  checkId,
  checkRunInput,
  type InputAnswer,
  type InputRequest,
  type ProviderKeys,
  type QuestionRequest,
  type RunContext,
  type RunInput,
  type Runnable,
  unlessAborted,
} from "@keelson/contracts";
import { newId } from "../ids.js";
import { Suspension } from "./suspension.js";
import { UsageMeter } from "./usage-meter.js";

type Unaddressed<Request> = Omit<Request, "id" | "requestedBy">;

/** One run's checked context, and all of its state that is not the Runnable's own business. */
export interface Scope extends Omit<RunContext, "apiKey"> {
  name: string;
  input: RunInput;
  runId: string;
  sessionId: string;
  keys: ProviderKeys | undefined;
  meter: UsageMeter;
}

export function openScope(
  { name, provider }: Pick<Runnable, "name" | "provider">,
  input: RunInput,
  context: RunContext,
): Scope {
  const {
    runId = newId(),
    sessionId = newId(),
    userId,
    signal,
    onInput,
    journal,
    conversation,
    priorMessages,
    handoffs,
  } = context;
  const meter = new UsageMeter();
  for (const event of journal?.events ?? []) meter.observe(event);
  return {
    name,
    input: checkRunInput(input),
    runId: checkId("runId", runId),
    sessionId: checkId("sessionId", sessionId),
    userId: userId === undefined ? undefined : checkId("userId", userId),
    keys: bindApiKey(provider, context),
    signal,
    onInput,
    journal,
    conversation,
    priorMessages,
    handoffs,
    meter,
  };
}

/** @internal */
export function digest(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex");
}

/** The answer that was given at `place` in this run to exactly this call, if there is one. */
export function answerTo(scope: Scope, place: string, subject: unknown): InputAnswer | undefined {
  return scope.journal?.answers[requestId(scope, place, subject)];
}

/** Resolves to a person's answer, or throws a Suspension if there is none yet and no one to ask now. */
export async function ask(
  scope: Scope,
  place: string,
  question: Unaddressed<ApprovalRequest> | Unaddressed<QuestionRequest>,
): Promise<InputAnswer> {
  // A prompt may be worded anew each time, and an approval is of nothing but its arguments.
  const subject = question.kind === "approval" ? [question.tool, question.args] : undefined;
  const request: InputRequest = {
    id: requestId(scope, place, subject),
    requestedBy: scope.name,
    ...question,
  };
  const answer = answerTo(scope, place, subject);
  if (answer) return answer;
  const { onInput, signal } = scope;
  if (!onInput) throw new Suspension([request]);
  return checkAnswer(request, await unlessAborted(signal, async () => onInput(structuredClone(request))));
}

function requestId({ runId }: Scope, place: string, subject: unknown): string {
  return digest(runId, place, subject).slice(0, 24);
}
