import type { Request, Response } from "express";
import { requestLocals } from "../auth/service-users.js";
import { headerValue } from "../http/headers.js";
import { readJsonBody } from "../http/json-body.js";
import { closeSignal } from "../http/sse.js";
import { errorOfRun } from "../rest/views.js";
import { chatCompletionRequestSchema } from "../schemas/openai.js";
import { parseRequest } from "../schemas/parse.js";
import type { Service } from "../service.js";
import { toConversation } from "./conversation.js";
import { failureOfRun, sendOpenAIFailure } from "./errors.js";
import { findModel } from "./models.js";
import { completionOf } from "./replies.js";
import { streamCompletion } from "./stream.js";

export async function completeChat(service: Service, request: Request, response: Response): Promise<void> {
  const identity = await service.admit(request);
  const runs = service.runs.for(identity);
  const body = parseRequest(
    chatCompletionRequestSchema,
    await readJsonBody(request, response, service.limits),
  );
  const { model, stream, stream_options: streamOptions } = body;
  const runnable = findModel(service.registry, model);
  const { input, priorMessages } = toConversation(body.messages);
  const idempotencyKey = headerValue(request.headers["idempotency-key"]);
  const run = await runs.start(runnable, input, {
    sessionId: headerValue(request.headers["x-session-id"]),
    idempotencyKey,
    priorMessages,
    locals: requestLocals(identity, body.locals),
    keys: await service.keysOf(request, runnable),
  });
  // OpenAI's clients retry most failures by themselves. The model has had its retries, and tools may have run.
  response.set({ "X-Run-Id": run.runId, "X-Session-Id": run.sessionId, "X-Should-Retry": "false" });

  const signal = closeSignal(response);
  try {
    const ended = stream
      ? await streamCompletion(response, {
          runs,
          run,
          model,
          includeUsage: streamOptions?.include_usage === true,
        })
      : await runs.wait(run.runId, { signal });
    const error = errorOfRun(ended);
    if (error) sendOpenAIFailure(response, failureOfRun(error));
    else if (!stream) response.json(completionOf(ended, model));
  } catch (error) {
    if (!signal.aborted) throw error;
    // To hang up is this protocol's only way to cancel. A client that sent a key can come back for the answer.
    if (idempotencyKey === undefined) await runs.cancel(run.runId);
  }
}
