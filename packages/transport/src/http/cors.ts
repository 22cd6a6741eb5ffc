import type { IncomingMessage, ServerResponse } from "node:http";
import { checkCounts, KeelsonError } from "@keelson/contracts";
import cors from "cors";
import { grantOrigin, originMatcher } from "../auth/origins.js";

export interface CorsOptions {
  /** The sites whose pages may call, such as "https://app.example.com", or "*" for all. */
  origins: readonly string[] | "*";
  /** Lets pages send cookies, for an `authenticate` of your own. A bearer token doesn't need it. */
  credentials?: boolean;
  /** Reply headers that pages may read, besides those of our protocols. */
  exposedHeaders?: readonly string[];
  /** How long a browser may keep the answer to a preflight. 600 by default. */
  maxAgeSeconds?: number;
}

export type CorsHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"];
const EXPOSED_HEADERS = [
  "A2A-Version",
  "A2A-Extensions",
  "X-A2A-Extensions",
  "Location",
  "Retry-After",
  "WWW-Authenticate",
  "X-Run-Id",
  "X-Session-Id",
  "X-Should-Retry",
];

/**
 * Lets the pages of other sites call, also where `localAuth` or `anonymousAuth` would refuse their `Origin`.
 *
 * @example
 * const allow = corsHandler({ origins: ["https://app.example.com"] });
 * app.use(allow);
 * io.engine.use(allow);
 */
export function corsHandler(options: CorsOptions): CorsHandler {
  const { origins, credentials = false, exposedHeaders = [], maxAgeSeconds = 600 } = { ...options };
  const grantOf = originMatcher("corsHandler: origins", origins === "*" ? [origins] : origins);
  checkCounts("corsHandler", { maxAgeSeconds });
  if (credentials && grantOf("*")) {
    throw new KeelsonError(
      "invalid_config",
      'corsHandler: credentials with "*" would let every site act as your users. Name the origins.',
    );
  }
  const settings = {
    methods: METHODS,
    // No `allowedHeaders`, so those that a page asks for are allowed: any provider has a key header of its own.
    exposedHeaders: [...EXPOSED_HEADERS, ...exposedHeaders],
    credentials,
    maxAge: maxAgeSeconds,
  };
  const allow = cors({ ...settings, origin: true });
  const refuse = cors({ origin: [], methods: [], allowedHeaders: [] });

  return (request, response, next): void => {
    const grant = grantOf(request.headers.origin);
    if (grant) grantOrigin(request.headers, grant);
    (grant ? allow : refuse)(request, response, next);
  };
}
