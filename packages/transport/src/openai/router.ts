import { Router } from "express";
import { createService, type ServiceOptions } from "../service.js";
import { completeChat } from "./chat-completions.js";
import { openAIErrorHandler } from "./errors.js";
import { findModel, listModels, modelView } from "./models.js";

export interface OpenAIRouterOptions extends ServiceOptions {}

/**
 * OpenAI's Chat Completions API, with each agent, team and workflow as a model. Other paths pass through.
 *
 * @example
 * app.use("/v1", createOpenAIRouter({ runs, authenticate }));
 */
export function createOpenAIRouter(options: OpenAIRouterOptions = {}): Router {
  const service = createService("createOpenAIRouter", options);
  const { registry } = service;
  const router = Router();

  router.post("/chat/completions", (request, response) =>
    completeChat(service, request, response.set("Cache-Control", "no-store")),
  );
  router.get("/models", async (request, response) => {
    await service.admit(request);
    response.set("Cache-Control", "no-store").json({ object: "list", data: listModels(registry) });
  });
  router.get("/models/*id", async (request, response) => {
    await service.admit(request);
    const runnable = findModel(registry, request.params.id.join("/"));
    response.set("Cache-Control", "no-store").json(modelView(registry, runnable));
  });
  router.use(openAIErrorHandler(service));
  return router;
}
