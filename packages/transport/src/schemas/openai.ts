import { describeIssues, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { checkedFirst } from "./parse.js";
import { acceptedReplySchema, inputRequestSchema, localsSchema } from "./runs.js";

const MAX_ENTRIES = 10_000;

const part = z.discriminatedUnion(
  "type",
  [
    z.object({ type: z.literal("text"), text: z.string() }),
    z.object({ type: z.literal("refusal"), refusal: z.string() }),
    z.object({
      type: z.literal("image_url"),
      image_url: z.union([z.object({ url: z.string() }), z.string()]),
    }),
    z.object({
      type: z.literal("file"),
      file: z.object({
        file_data: z.string("Send the file as a data: URL. There are no uploads, and so no file_id."),
        filename: z.string().nullish(),
      }),
    }),
  ],
  "Expected a part of type text, image_url or file",
);

const message = z.object({
  role: z.enum(["system", "developer", "user", "assistant", "tool", "function"]),
  content: z
    .union([z.string(), z.array(part)], {
      // A union's own message would hide which part is wrong, and how.
      error: ({ input, errors }): string =>
        Array.isArray(input) ? describeIssues(errors[1] ?? []) : "Expected a string or a list of parts",
    })
    .nullish(),
});

const toolChoice = z.enum(["auto", "none"], "The agent calls its own tools, and never a client's").nullish();

/** What cannot be honoured, and would change the reply's form, is refused. Every other field is dropped. */
export const chatCompletionRequestSchema = z.object(
  {
    model: z.string("Give the name of an agent, team or workflow").describe("An agent, team or workflow"),
    messages: checkedFirst(checkEntries, z.array(message).min(1)),
    stream: z.boolean().nullish(),
    stream_options: z.object({ include_usage: z.boolean().nullish() }).nullish(),
    n: z.literal(1, "A run has one answer").nullish(),
    logprobs: z.literal(false, "Log probabilities are not supported").nullish(),
    modalities: z.tuple([z.literal("text", "Only text is supported")], "Only text is supported").nullish(),
    response_format: z
      .object({ type: z.literal("text", "For JSON, give the agent an output schema, and leave this out") })
      .nullish(),
    tool_choice: toolChoice,
    function_call: toolChoice,
    locals: localsSchema,
  },
  'The request body must be a JSON object with "model" and "messages".',
);

const usage = z.object({
  prompt_tokens: z.number(),
  completion_tokens: z.number(),
  total_tokens: z.number(),
  prompt_tokens_details: z.object({ cached_tokens: z.number() }),
  completion_tokens_details: z.object({ reasoning_tokens: z.number() }),
});
const finishReason = z.enum(["stop", "length", "content_filter"]);
const head = z.object({
  id: z.string(),
  created: z.number().describe("Seconds since 1970"),
  model: z.string(),
});
const run = acceptedReplySchema
  .extend({ requests: z.array(inputRequestSchema).optional() })
  .describe("The run behind this reply");

export const chatCompletionReplySchema = head.extend({
  object: z.literal("chat.completion"),
  choices: z.array(
    z.object({
      index: z.number(),
      message: z.object({ role: z.literal("assistant"), content: z.string(), refusal: z.null() }),
      logprobs: z.null(),
      finish_reason: finishReason,
    }),
  ),
  usage,
  keelson: run,
});

export const chatCompletionChunkSchema = head.extend({
  object: z.literal("chat.completion.chunk"),
  choices: z.array(
    z.object({
      index: z.number(),
      delta: z.object({
        role: z.literal("assistant").optional(),
        content: z.string().optional(),
        reasoning_content: z.string().optional(),
      }),
      logprobs: z.null(),
      finish_reason: finishReason.nullable(),
    }),
  ),
  usage: usage.nullish(),
  keelson: run.optional(),
});

export const modelReplySchema = z.object({
  id: z.string(),
  object: z.literal("model"),
  created: z.number(),
  owned_by: z.string(),
  description: z.string().optional(),
});

export const modelsReplySchema = z.object({ object: z.literal("list"), data: z.array(modelReplySchema) });

export const openAIErrorReplySchema = z.object({
  error: z.object({ message: z.string(), type: z.string(), param: z.string().nullable(), code: z.string() }),
});

/** A body within the size limit can hold millions, and validating each would stall the server. */
function checkEntries(messages: unknown): void {
  let count = 0;
  for (const entry of Array.isArray(messages) ? messages : []) {
    count += Array.isArray(entry?.content) ? Math.max(entry.content.length, 1) : 1;
    if (count <= MAX_ENTRIES) continue;
    throw new KeelsonError(
      "invalid_input",
      `messages: There are more than the limit of ${MAX_ENTRIES} messages and parts.`,
    );
  }
}
