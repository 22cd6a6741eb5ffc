import * as z from "zod";
import { cursorSchema as cursor, pageSizeSchema } from "./runs.js";
import { messageSchema } from "./sessions.js";

const KINDS = ["fact", "learning", "profile", "entity", "decision", "relation", "procedure"] as const;

const kind = z.enum(KINDS, `The kind must be one of ${KINDS.join(", ")}`);
const agent = z.string().optional().describe("Whose memory. By default, the first agent that has one.");

export const memoryQuerySchema = z.object({ agent });

export const listMemoriesQuerySchema = z.object({
  agent,
  kind: kind.optional(),
  superseded: z.string().optional().describe('"true" adds those that are no longer current'),
  limit: pageSizeSchema.optional(),
  cursor,
});

export const searchMemoriesQuerySchema = z.object({
  agent,
  q: z.string("Give the words to search for as ?q=."),
  topK: pageSizeSchema.optional(),
});

export const memoryContextQuerySchema = z.object({
  agent,
  input: z.string().optional().describe("What the user would say next"),
  sessionId: z
    .string()
    .optional()
    .describe("The conversation in which they would say it. A new one by default."),
});

export const memoryContextReplySchema = z.object({
  agent: z.string(),
  context: z.string().describe("The system message that follows the instructions. Empty if there is none."),
});

/** To add a memory, or to correct one. The memory checks the fields of each kind. */
export const memoryRequestSchema = z.looseObject(
  {
    kind: kind.optional().describe('"fact" by default. Other kinds have fields of their own.'),
    content: z.string().optional().describe("What a fact or a learning says"),
  },
  'The request body must be a JSON object, such as { "content": "…" }.',
);

export const memoryReplySchema = z.looseObject({
  id: z.string(),
  kind,
  content: z.string(),
  sources: z.array(z.object({ sessionId: z.string(), messageId: z.string() })),
  createdAt: z.number(),
  updatedAt: z.number(),
  supersededAt: z.number().optional(),
  supersededBy: z.string().optional(),
});

export const memoriesReplySchema = z.object({
  memories: z.array(memoryReplySchema),
  nextCursor: z.string().optional(),
});

export const searchMemoriesReplySchema = z.object({
  results: z.array(
    z.object({
      id: z.string(),
      content: z.string(),
      score: z.number(),
      source: z.enum(["turn", ...KINDS]),
      createdAt: z.number(),
      sessionId: z.string().optional(),
      role: z.enum(["user", "assistant"]).optional(),
      name: z.string().optional(),
    }),
  ),
});

export const exportMemoriesReplySchema = z.object({
  userId: z.string(),
  orgId: z.string().optional(),
  memories: z.array(memoryReplySchema),
  sessions: z.array(z.looseObject({ sessionId: z.string(), messages: z.array(messageSchema.loose()) })),
});
