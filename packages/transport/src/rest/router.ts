import { checkCaller } from "@keelson/contracts";
import { type RequestHandler, Router } from "express";
import { KINDS } from "../find-runnable.js";
import { errorHandler } from "../http/error-handlers.js";
import { createService, type ServiceOptions } from "../service.js";
import type { Call } from "./call.js";
import { healthHandler } from "./health.js";
import {
  addMemory,
  correctMemory,
  deleteMemory,
  exportMemories,
  forgetUser,
  listMemories,
  previewContext,
  searchMemories,
} from "./memory-routes.js";
import {
  answerRun,
  cancelRun,
  getRun,
  listRunnables,
  listRuns,
  replayRun,
  resumeRun,
  startRun,
  streamRun,
} from "./run-routes.js";
import { deleteSession, getSession, listSessions, renameSession } from "./session-routes.js";

export interface AgentRouterOptions extends ServiceOptions {}

/**
 * The REST and SSE routes for everything in a registry. A request for any other path passes through untouched.
 *
 * @example
 * app.use("/api", createAgentRouter());
 */
export function createAgentRouter(options: AgentRouterOptions = {}): Router {
  const service = createService("createAgentRouter", options);
  const router = Router();

  function route(
    method: "get" | "post" | "patch" | "delete",
    path: string,
    answer: (call: Call) => unknown,
  ): void {
    const handler: RequestHandler<{ target?: string }> = async (request, response): Promise<void> => {
      response.set("Cache-Control", "no-store");
      const identity = await service.admit(request);
      const caller = checkCaller(identity);
      const { target = "" } = request.params;
      await answer({ service, request, response, identity, caller, runs: service.runs.for(caller), target });
    };
    router[method](path, handler);
  }

  router.get("/health", healthHandler(service));
  for (const kind of KINDS) {
    route("get", `/${kind}s`, (call) => listRunnables(call, kind));
    route("post", `/${kind}s/:target/run`, (call) => startRun(call, kind));
    route("post", `/${kind}s/:target/stream`, (call) => streamRun(call, kind));
  }
  route("get", "/runs", listRuns);
  route("get", "/runs/:target", getRun);
  route("get", "/runs/:target/events", replayRun);
  route("post", "/runs/:target/cancel", cancelRun);
  route("post", "/runs/:target/resume", resumeRun);
  route("post", "/runs/:target/requests/:requestId", answerRun);
  route("get", "/sessions", listSessions);
  route("get", "/sessions/:target", getSession);
  route("patch", "/sessions/:target", renameSession);
  route("delete", "/sessions/:target", deleteSession);
  route("get", "/memories", listMemories);
  route("post", "/memories", addMemory);
  route("delete", "/memories", forgetUser);
  route("get", "/memories/search", searchMemories);
  route("get", "/memories/context", previewContext);
  route("get", "/memories/export", exportMemories);
  route("patch", "/memories/:target", correctMemory);
  route("delete", "/memories/:target", deleteMemory);
  router.use(errorHandler(service));
  return router;
}
