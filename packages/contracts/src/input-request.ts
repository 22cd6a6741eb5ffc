import * as z from "zod";
import { KeelsonError } from "./errors.js";
import type { JsonSchema } from "./schema.js";

export interface ApprovalRequest {
  kind: "approval";
  /** Stands for this one call with these arguments, in this run. */
  id: string;
  /** The name of the agent or workflow that asks. */
  requestedBy: string;
  /** The id of the tool call. A request that an earlier release stored has none. */
  callId?: string;
  tool: string;
  args: Record<string, unknown>;
  /** The call was interrupted once, and may have taken effect. Approving runs it again. */
  isRepeat?: boolean;
}

export interface QuestionRequest {
  kind: "question";
  id: string;
  requestedBy: string;
  prompt: string;
  schema?: JsonSchema;
  /** What was wrong with the last answer. */
  problem?: string;
}

/** Something that a run needs from a person before it can go on. */
export type InputRequest = ApprovalRequest | QuestionRequest;

/** `approved` answers an approval, and `value` a question. */
export interface InputAnswer {
  approved?: boolean;
  /** Tells the model why a call was denied. */
  reason?: string;
  value?: unknown;
}

// Strict, so that no one believes that they have changed a call's arguments by sending others.
const ANSWERS = {
  approval: z.strictObject({ approved: z.boolean(), reason: z.string().max(2000).optional() }),
  question: z.strictObject({ value: z.custom<unknown>((value): boolean => value !== undefined) }),
};

const EXAMPLES = {
  approval:
    'An approval takes { "approved": true } or { "approved": false, "reason": "…" }, and nothing else.',
  question: 'A question takes { "value": … }, and nothing else.',
};

/** @internal */
export function checkAnswer({ kind }: InputRequest, answer: unknown): InputAnswer {
  const { data } = ANSWERS[kind].safeParse(answer);
  if (!data) throw new KeelsonError("invalid_input", EXAMPLES[kind]);
  return data;
}
