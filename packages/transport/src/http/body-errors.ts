import { errorMessage } from "@keelson/contracts";
import { HttpError } from "./statuses.js";

/** A body that cannot be read as JSON. JSON-RPC has a code of its own for this. */
export class MalformedBodyError extends HttpError {
  constructor(message: string) {
    super(400, "invalid_input", message);
  }
}

/** The parser's message can quote the body, and the body can hold a key, so only the position is kept. */
export function malformedJson(parserError: unknown): MalformedBodyError {
  const position = /JSON at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(
    errorMessage(parserError),
  )?.[1];
  return new MalformedBodyError(
    `The request body is not valid JSON${position ? ` (at character ${Number(position) + 1})` : ""}. ` +
      "Check its quotes, commas and brackets.",
  );
}

export function bodyTooLarge(maxBytes: number): HttpError {
  const megabytes = maxBytes / 2 ** 20;
  const limit = Number.isInteger(megabytes) ? `${megabytes} MB` : `${maxBytes} bytes`;
  return new HttpError(413, "limit_exceeded", `The request body is larger than the limit of ${limit}.`);
}

export function nestedTooDeep(maxDepth: number): HttpError {
  const message = `The JSON in the request body is nested deeper than the limit of ${maxDepth} levels.`;
  return new HttpError(400, "limit_exceeded", message);
}

export function unsupportedCharset(): HttpError {
  return new HttpError(415, "invalid_input", "The charset of the request body is not supported. Use UTF-8.");
}

/** Our wording for an error of Express's body parsers, whether ours or the app's own. */
export function fromBodyParser(error: unknown): HttpError | undefined {
  const { type, limit } = (error ?? {}) as { type?: unknown; limit?: unknown };
  switch (type) {
    case "entity.parse.failed":
      return malformedJson(error);
    case "entity.too.large":
      return bodyTooLarge(Number(limit));
    case "charset.unsupported":
      return unsupportedCharset();
    case "encoding.unsupported":
      return new HttpError(
        415,
        "invalid_input",
        "This Content-Encoding is not supported. Use gzip, or none.",
      );
    case "request.aborted":
    case "request.size.invalid":
      return new MalformedBodyError("The request body ended early.");
    default:
      return undefined;
  }
}
