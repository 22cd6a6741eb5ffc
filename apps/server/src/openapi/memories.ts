import * as schemas from "@keelson/transport/schemas";
import type { Section } from "./operation.js";

const query = schemas.memoryQuerySchema;
const body = { schema: schemas.memoryRequestSchema, example: { content: "Prefers tea" } };
const memory = { description: "The memory", json: schemas.memoryReplySchema };
const deleted = { 204: { description: "Deleted" } };

export const memories: Section = {
  tag: "Memories",
  description: "The caller's own long-term memory",
  schemas: { Memory: schemas.memoryReplySchema, MemoryRequest: schemas.memoryRequestSchema },
  operations: [
    {
      id: "listMemories",
      route: "GET /api/memories",
      summary: "List memories",
      query: schemas.listMemoriesQuerySchema,
      replies: { 200: { description: "A page, newest first", json: schemas.memoriesReplySchema } },
    },
    {
      id: "addMemory",
      route: "POST /api/memories",
      summary: "Add a memory",
      query,
      body,
      replies: { 201: memory },
    },
    {
      id: "searchMemories",
      route: "GET /api/memories/search",
      summary: "Search memories and past turns",
      query: schemas.searchMemoriesQuerySchema,
      replies: { 200: { description: "Best first", json: schemas.searchMemoriesReplySchema } },
    },
    {
      id: "previewContext",
      route: "GET /api/memories/context",
      summary: "See what the model would be told from memory",
      query: schemas.memoryContextQuerySchema,
      replies: { 200: { description: "The exact text", json: schemas.memoryContextReplySchema } },
    },
    {
      id: "exportMemories",
      route: "GET /api/memories/export",
      summary: "Export memories and sessions",
      query,
      replies: { 200: { description: "All of them", json: schemas.exportMemoriesReplySchema } },
    },
    {
      id: "correctMemory",
      route: "PATCH /api/memories/{memoryId}",
      summary: "Correct a memory",
      query,
      body,
      replies: { 200: memory },
    },
    {
      id: "deleteMemory",
      route: "DELETE /api/memories/{memoryId}",
      summary: "Delete a memory",
      query,
      replies: deleted,
    },
    {
      id: "forgetCaller",
      route: "DELETE /api/memories",
      summary: "Delete all of the caller's memories, sessions and runs",
      replies: deleted,
    },
  ],
};
