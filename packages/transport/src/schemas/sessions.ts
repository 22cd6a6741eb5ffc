import * as z from "zod";
import { cursorSchema as cursor, pageSizeSchema, runReplySchema, runStatusSchema } from "./runs.js";

export const messageSchema = z.object({
  role: z.enum(["system", "user", "assistant", "tool"]),
  content: z.union([z.string(), z.array(z.looseObject({ type: z.string() }))]),
});

export const listSessionsQuerySchema = z.object({
  q: z
    .string()
    .optional()
    .describe("Only the sessions that hold all of these words, in their title or messages"),
  limit: pageSizeSchema.optional().describe("50 by default"),
  cursor,
});

export const sessionQuerySchema = z.object({ cursor });

export const renameSessionRequestSchema = z.object(
  { title: z.string().describe("1 to 200 characters") },
  'The request body must be a JSON object, such as { "title": "Trip to Lisbon" }.',
);

export const sessionSummaryReplySchema = runReplySchema
  .pick({ sessionId: true, kind: true, name: true, status: true, createdAt: true, updatedAt: true })
  .extend({ title: z.string().describe("What it was renamed to, or else the start of its first message") });

export const sessionReplySchema = sessionSummaryReplySchema.extend({
  messages: z.array(
    messageSchema.extend({
      id: z.string().describe("The same wherever the message shows"),
      runId: z.string().optional().describe("The run whose turn it belongs to, while that run is kept"),
      status: runStatusSchema.optional().describe("That run's"),
    }),
  ),
  nextCursor: z.string().optional(),
});

export const sessionsReplySchema = z.object({
  sessions: z.array(sessionSummaryReplySchema),
  nextCursor: z.string().optional(),
});
