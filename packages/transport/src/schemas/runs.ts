import { checkRunInput, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { checkedFirst } from "./parse.js";

const EXAMPLE = '{ "input": "Hello" }';

const time = z.number().describe("Milliseconds since 1970");
const apiKey = z.string().nullish().describe("Your key for the provider of the agent's primary model");
const background = z.boolean().nullish().describe("Answer 202 at once, and let the run go on");
export const localsSchema = z
  .unknown()
  .optional()
  .describe("A JSON object for the agent's tools. Ignored unless the token is a service's.");
const media = {
  data: z.string().optional().describe("Base64. It needs mediaType."),
  url: z.string().optional().describe("An http, https or gs address, in place of data"),
  mediaType: z.string().optional(),
};

export const runStatusSchema = z.enum([
  "queued",
  "running",
  "input-required",
  "auth-required",
  "completed",
  "failed",
  "canceled",
]);

export const errorInfoSchema = z.object({
  code: z.string().describe("Stable. Later releases add codes."),
  message: z.string(),
  retryAfterMs: z.number().optional(),
});

export const errorReplySchema = z.object({ error: errorInfoSchema });

export const healthReplySchema = z.object({ status: z.literal("ok") });

const runnables = z.array(
  z.object({ name: z.string(), description: z.string().optional(), provider: z.string().optional() }),
);
export const agentsReplySchema = z.object({ agents: runnables });
export const teamsReplySchema = z.object({ teams: runnables });
export const workflowsReplySchema = z.object({ workflows: runnables });

const mediaParts = [
  z.object({ type: z.literal("image"), ...media }),
  z.object({ type: z.literal("file"), name: z.string().optional(), ...media }),
] as const;

const inputPart = z.discriminatedUnion("type", [
  z.object({ type: z.literal("text"), text: z.string() }),
  ...mediaParts,
]);

/** Any other field, such as `userId`, is dropped. */
export const runRequestSchema = z.object(
  {
    input: checkedFirst(checkInput, z.union([z.string(), z.array(inputPart).max(1000)])),
    sessionId: z.string().nullish().describe("The conversation to go on with. Generated when absent."),
    locals: localsSchema,
    background,
    apiKey,
  },
  `The request body must be a JSON object, such as ${EXAMPLE}.`,
);

/** Other fields are kept, so that the run can refuse them. */
export const answerRequestSchema = z.looseObject(
  {
    approved: z.boolean().optional().describe("Answers an approval"),
    reason: z.string().optional().describe("Tells the model why a call was denied"),
    value: z.unknown().optional().describe("Answers a question"),
    background,
    apiKey,
  },
  'The request body must be a JSON object, such as { "approved": true }.',
);

export const resumeRequestSchema = z.object(
  { background, apiKey },
  "The request body must be a JSON object.",
);

/** A count from 1 to 100, which in a query comes as text. */
export const pageSizeSchema = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.int("Expected a whole number from 1 to 100").min(1).max(100),
);

export const cursorSchema = z.string().optional().describe("The nextCursor of the page before");

export const listRunsQuerySchema = z.object({
  sessionId: z.string().optional(),
  status: runStatusSchema.optional(),
  limit: pageSizeSchema.optional().describe("50 by default"),
  cursor: cursorSchema,
});

export const usageSchema = z.object({
  inputTokens: z.number(),
  outputTokens: z.number(),
  totalTokens: z.number(),
  cacheReadTokens: z.number().optional(),
  cacheWriteTokens: z.number().optional(),
  reasoningTokens: z.number().optional(),
});

const request = z.object({ id: z.string(), requestedBy: z.string() });
export const inputRequestSchema = z.discriminatedUnion("kind", [
  request.extend({
    kind: z.literal("approval"),
    callId: z.string().optional().describe("The id of the tool call"),
    tool: z.string(),
    args: z.record(z.string(), z.unknown()),
    isRepeat: z.boolean().optional().describe("The call was interrupted once, and may have taken effect"),
  }),
  request.extend({
    kind: z.literal("question"),
    prompt: z.string(),
    schema: z.record(z.string(), z.unknown()).optional(),
    problem: z.string().optional(),
  }),
]);

/** The 202 of a run in the background. */
export const acceptedReplySchema = z.object({
  runId: z.string(),
  sessionId: z.string(),
  status: runStatusSchema,
});

export const runReplySchema = acceptedReplySchema.extend({
  text: z.string().describe("The answer. Until the run completes, the text of its latest step."),
  usage: usageSchema,
  output: z.unknown().optional().describe("The structured answer, where there is an output schema"),
  files: z
    .array(z.discriminatedUnion("type", mediaParts))
    .optional()
    .describe("What the answer has besides text"),
  finishReason: z.string().optional(),
  error: errorInfoSchema.optional(),
  requests: z.array(inputRequestSchema).optional().describe("Those that have no answer yet"),
  missingKeys: z
    .array(z.string())
    .optional()
    .describe("While it is auth-required: the providers whose keys it needs again"),
  kind: z.enum(["agent", "team", "workflow"]),
  name: z.string(),
  createdAt: time,
  updatedAt: time,
});

export const runsReplySchema = z.object({
  runs: z.array(runReplySchema.extend({ title: z.string().describe("The start of its input") })),
  total: z.number().describe("How many match, on all pages"),
  nextCursor: z.string().optional(),
});

/** The data of one server-sent event. Its other fields depend on its type. */
export const runEventSchema = z.looseObject({
  type: z.string().describe("Ignore a type that you don't know"),
  runId: z.string(),
  id: z.number().optional().describe("Its position in the run, from 1. A stream.failed has none."),
  at: time.optional(),
});

function checkInput(input: unknown): void {
  if (input === undefined)
    throw new KeelsonError("invalid_input", `input: Missing. Send a body such as ${EXAMPLE}.`);
  checkRunInput(input);
}
