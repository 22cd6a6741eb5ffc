import type { RequestHandler } from "express";
import type { Services } from "../server/services.js";

/** `url` is the advertised one, if there is one. */
export function openApiHandler({ guard }: Services, url: string | undefined): RequestHandler {
  return async (request, response): Promise<void> => {
    await guard.identify(request);
    // Few servers are ever asked, so the rest need not build it.
    const { openApiDocument } = await import("./document.js");
    response.json(openApiDocument(url ?? `${request.protocol}://${request.host}`));
  };
}
