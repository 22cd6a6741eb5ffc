import { describeIssues, errorMessage } from "@keelson/contracts";
import * as z from "zod";
import { isObject } from "./json.js";

const fields = z.record(z.string(), z.unknown());
const scratchpad = z.union([z.string(), fields]).nullish();

const toolRequest = z.looseObject({
  id: z.string().nullish(),
  name: z.string().min(1),
  args: fields.optional(),
  mode: z.enum(["sync", "async"]).optional(),
  callback: z.string().nullish(),
});

export const nasInputSchema = z.looseObject({ type: z.literal("NAS_PROMPT"), user: z.string(), scratchpad });

export const nasOutputSchema = z.looseObject({
  type: z.literal("NAS_OUTPUT"),
  content: z.string(),
  scratchpad,
  toolRequest: toolRequest.nullish(),
  toolRequests: z.array(toolRequest).optional(),
  finalAnswer: z.unknown().optional(),
  meta: fields.nullish(),
});

export type NASInput = z.infer<typeof nasInputSchema>;

export interface NASValidation {
  valid: boolean;
  /** One for each fault, such as `toolRequest.name: Invalid input`. */
  errors: string[];
}

export interface NASFailure {
  status: "error";
  /** The request's `agent_id` or `id`, or "unknown". */
  id: string;
  error: { code: "INVALID_INPUT" | "LOGIC_ERROR" | "INVALID_OUTPUT"; message: string };
}

export function validateNASInput(data: unknown): NASValidation {
  return check(nasInputSchema, data);
}

export function validateNASOutput(data: unknown): NASValidation {
  return check(nasOutputSchema, data);
}

/**
 * A handler that checks the request, runs `logic` on it, and checks the result. It never rejects.
 *
 * @example
 * const result = await withNASValidation(request.body, (prompt) => pipeline.run(prompt.user))();
 */
export function withNASValidation<Output>(
  requestBody: unknown,
  logic: (request: NASInput) => Output | Promise<Output>,
): () => Promise<Output | NASFailure> {
  const id = isObject(requestBody) ? (requestBody.agent_id ?? requestBody.id) : undefined;
  const failure = (code: NASFailure["error"]["code"], message: string): NASFailure => ({
    status: "error",
    id: typeof id === "string" || typeof id === "number" ? String(id) : "unknown",
    error: { code, message },
  });

  return async () => {
    const input = validateNASInput(requestBody);
    if (!input.valid) return failure("INVALID_INPUT", input.errors.join("; "));
    try {
      const output = await logic(requestBody as NASInput);
      const { valid, errors } = validateNASOutput(output);
      return valid ? output : failure("INVALID_OUTPUT", errors.join("; "));
    } catch (error) {
      return failure("LOGIC_ERROR", errorMessage(error));
    }
  };
}

function check(schema: z.ZodType, data: unknown): NASValidation {
  const issues = schema.safeParse(data).error?.issues ?? [];
  return { valid: issues.length === 0, errors: issues.map((issue) => describeIssues([issue])) };
}
