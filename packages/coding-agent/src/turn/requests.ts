import type { InputAnswer, InputRequest } from "@keelson/contracts";
import { ask, type Scope, Suspension } from "@keelson/core/authoring";
import type { CodingAgentOptions } from "../options.js";
import { permissionAction } from "../permissions.js";
import type { BackendRequest, TurnLog } from "./turn-log.js";

export type Policy = Pick<CodingAgentOptions, "autoApprove" | "autoAnswer" | "permissions">;

const NO_ONE_TO_ASK = "No one is here to answer. Use your best judgement, and go on.";

/** The answer that the settings give, if they give one. */
export function settledAnswer(request: BackendRequest, policy: Policy): InputAnswer | undefined {
  const { autoAnswer = true } = policy;
  if (request.kind === "question")
    return autoAnswer ? { value: request.choices[0] ?? NO_ONE_TO_ASK } : undefined;
  const action = permissionAction(request.tool, policy);
  if (action === "ask") return undefined;
  return action === "allow" ? { approved: true } : { approved: false, reason: "This agent may not do that." };
}

/** Replies to all of the turn's open requests, or throws a Suspension with those that no one has answered. */
export async function answerRequests(log: TurnLog, scope: Scope, policy: Policy): Promise<void> {
  const answers: [BackendRequest, InputAnswer][] = [];
  const unanswered: InputRequest[] = [];
  for (const request of [...log.requests.values()]) {
    try {
      answers.push([
        request,
        settledAnswer(request, policy) ?? (await ask(scope, request.id, questionOf(request))),
      ]);
    } catch (thrown) {
      if (!(thrown instanceof Suspension)) throw thrown;
      unanswered.push(...thrown.requests);
    }
  }
  if (unanswered.length > 0) throw new Suspension(unanswered);
  // Denials last, because OpenCode takes one as a denial of all that is still open.
  answers.sort(([, a], [, b]) => Number(a.approved === false) - Number(b.approved === false));
  for (const [request, answer] of answers) await reply(log, request, answer);
}

export async function reply(log: TurnLog, request: BackendRequest, answer: InputAnswer): Promise<void> {
  if (!log.requests.delete(request.id)) return;
  const reason = answer.approved === false ? answer.reason || "The user denied this." : undefined;
  await request.reply({ ...answer, reason });
}

function questionOf(request: BackendRequest): Parameters<typeof ask>[2] {
  if (request.kind === "approval") return { kind: "approval", tool: request.tool, args: request.args };
  const choices = request.choices.map((choice) => `\n- ${choice}`).join("");
  return { kind: "question", prompt: request.prompt + choices };
}
