import type { RequestHandler } from "express";
import { sendFailure, toFailure } from "../http/error-handlers.js";
import { defaultRuns, type ServiceOptions } from "../service.js";

/** Answers 200 when the server can take work, and otherwise 503 with the reason. */
export function healthHandler(options: Pick<ServiceOptions, "runs" | "onError"> = {}): RequestHandler {
  const { runs = defaultRuns(), onError } = options;
  return async (request, response): Promise<void> => {
    response.set("Cache-Control", "no-store");
    try {
      await runs.checkReady();
      response.json({ status: "ok" });
    } catch (thrown) {
      sendFailure(response, { ...toFailure(thrown, request, onError), status: 503 });
    }
  };
}
