import * as schemas from "@keelson/transport/schemas";
import * as z from "zod";
import type { Section } from "./operation.js";
import { startHeaders } from "./runs.js";

const error = schemas.openAIErrorReplySchema;

export const openAI: Section = {
  tag: "OpenAI",
  description: "Chat Completions, with an agent's name as the model",
  schemas: { OpenAIError: error },
  operations: [
    {
      id: "createChatCompletion",
      route: "POST /v1/chat/completions",
      summary: "Complete a chat",
      headers: startHeaders.extend({
        "X-Session-Id": z.string().optional().describe("The conversation to go on with"),
      }),
      body: {
        schema: schemas.chatCompletionRequestSchema,
        example: { model: "assistant", messages: [{ role: "user", content: "What is 6*7?" }] },
      },
      replies: {
        200: {
          description: "The answer or, with `stream`, its chunks",
          json: schemas.chatCompletionReplySchema,
          events: schemas.chatCompletionChunkSchema,
        },
      },
      error,
    },
    {
      id: "listModels",
      route: "GET /v1/models",
      summary: "List models",
      replies: { 200: { description: "Agents, teams and workflows", json: schemas.modelsReplySchema } },
      error,
    },
    {
      id: "getModel",
      route: "GET /v1/models/{model}",
      summary: "Get a model",
      replies: { 200: { description: "The model", json: schemas.modelReplySchema } },
      error,
    },
  ],
};
