import { isUtf8 } from "node:buffer";
import { STATUS_CODES } from "node:http";
import { isKeelsonError, isObject, KeelsonError } from "@keelson/contracts";
import express, {
  type ErrorRequestHandler,
  type Request,
  type RequestHandler,
  type Response,
  Router,
} from "express";
import type { Fields } from "../fields.js";
import { MAX_BODY_BYTES, tooLarge } from "../requests.js";
import { type Admin, type EndpointOptions, openEndpoint } from "./endpoint.js";
import { OPERATIONS, type Operation } from "./operations.js";

export type AdminRouterOptions = EndpointOptions & {
  /** Runs before every admin route. It adds to `authenticate`, or to the rule that stands in for it. */
  middleware?: readonly RequestHandler[];
  /** Reads a request's body in place of Express's JSON parser, as a route guard's `readJson` does. */
  readJson?(request: Request, response: Response): Promise<unknown>;
};

const JSON_TYPES = ["application/json", "application/*+json"];
const parseJson = express.json({
  type: JSON_TYPES,
  limit: MAX_BODY_BYTES,
  // The parser would put U+FFFD in place of what it cannot read, and the text would be saved garbled.
  verify(_request, _response, bytes, charset): void {
    if (charset === "utf-8" && !isUtf8(bytes)) throw new Error("Not UTF-8");
  },
});

/**
 * The admin API over REST. A request for any other path passes through untouched.
 *
 * @example
 * const { router, hydrate } = createAdminRouter({ storage, toolkits: [new CalculatorToolkit()] });
 * await hydrate();
 * app.use("/admin", router);
 */
export function createAdminRouter(options: AdminRouterOptions): Admin & { router: Router } {
  const { admin, admit, describe } = openEndpoint(options);
  const { middleware = [], readJson = readWithExpress } = options;
  const router = Router();

  async function inputOf({ method }: Operation, request: Request, response: Response): Promise<Fields> {
    const input = method === "get" || method === "delete" ? request.query : await readJson(request, response);
    if (!isObject(input)) throw new KeelsonError("invalid_input", "The body must be a JSON object.");
    return input;
  }

  for (const operation of OPERATIONS) {
    const { method, path, event, parameter, run } = operation;
    router[method](path, ...middleware, async (request, response) => {
      response.set("Cache-Control", "no-store");
      const by = await admit({
        headers: request.headers,
        remoteAddress: request.socket.remoteAddress,
      });
      const name = parameter ? String(request.params[parameter]) : "";
      const input = await inputOf(operation, request, response);
      const data = await run({ service: admin.service, name, input, by });
      response.status(event.endsWith(".create") ? 201 : 200).json(data);
    });
  }

  const answerError: ErrorRequestHandler = (thrown: unknown, _request, response, next): void => {
    if (response.headersSent) {
      next(thrown);
      return;
    }
    const { status, error } = describe(fromExpress(thrown));
    if (status === 401) response.set("WWW-Authenticate", "Bearer");
    if (status === 429 || status === 503)
      response.set("Retry-After", String(Math.ceil((error.retryAfterMs ?? 1000) / 1000)));
    response.status(status).json({ error });
  };
  return { ...admin, router: router.use(answerError) };
}

async function readWithExpress(request: Request, response: Response): Promise<unknown> {
  if (!request.is(JSON_TYPES))
    throw withStatus(415, 'The body must be JSON. Send it with "Content-Type: application/json".');
  const failure = await new Promise<unknown>((resolve) => parseJson(request, response, resolve));
  if (!failure) return request.body;
  // The parser's own message can quote the body.
  throw (failure as { status?: number }).status === 413
    ? tooLarge()
    : withStatus(400, "The body is not valid JSON in UTF-8.");
}

/** Express and its middleware give a caller's fault a `status`. */
function fromExpress(thrown: unknown): unknown {
  const status = Number((thrown as { status?: unknown } | undefined)?.status);
  if (isKeelsonError(thrown) || !(status >= 400 && status < 500)) return thrown;
  return withStatus(status, `The request was refused: ${STATUS_CODES[status] ?? status}.`);
}

function withStatus(status: number, message: string): KeelsonError {
  const code = status === 401 ? "unauthorized" : status === 403 ? "forbidden" : "invalid_input";
  return Object.assign(new KeelsonError(code, message), { status });
}
