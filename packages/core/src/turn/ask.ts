import {
  type ApprovalRequest,
  checkAnswer,
  type InputAnswer,
  type InputRequest,
  type QuestionRequest,
  unlessAborted,
} from "@keelson/contracts";
import { digest } from "../ids.js";
import type { Scope } from "./scope.js";
import { Suspension } from "./suspension.js";

type Unaddressed<Request> = Omit<Request, "id" | "requestedBy">;

/** The answer that was given at `path` in this run to exactly this call, if there is one. */
export function answerTo(scope: Scope, path: string, subject: unknown): InputAnswer | undefined {
  return scope.journal?.answers[requestId(scope, path, subject)];
}

/** Resolves to a person's answer, or throws a Suspension if there is none yet and no one to ask now. */
export async function ask(
  scope: Scope,
  path: string,
  question: Unaddressed<ApprovalRequest> | Unaddressed<QuestionRequest>,
): Promise<InputAnswer> {
  // A prompt may be worded anew each time, and an approval is of nothing but its arguments.
  const subject = question.kind === "approval" ? [question.tool, question.args] : undefined;
  const request: InputRequest = {
    id: requestId(scope, path, subject),
    requestedBy: scope.name,
    ...question,
  };
  const answer = answerTo(scope, path, subject);
  if (answer) return answer;
  const { onInput, signal } = scope;
  if (!onInput) throw new Suspension([request]);
  return checkAnswer(request, await unlessAborted(signal, async () => onInput(structuredClone(request))));
}

function requestId({ runId }: Scope, path: string, subject: unknown): string {
  return digest(runId, path, subject).slice(0, 24);
}
