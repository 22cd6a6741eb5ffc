import { TextDecoder } from "node:util";
import express, { type Request, type Response } from "express";
import {
  bodyTooLarge,
  fromBodyParser,
  MalformedBodyError,
  malformedJson,
  nestedTooDeep,
  unsupportedCharset,
} from "./body-errors.js";
import { HttpError } from "./statuses.js";

export interface BodyLimits {
  maxBodyBytes: number;
  maxJsonDepth: number;
}

const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;

/** Resolves to the request's JSON, and leaves it in `request.body`, whether or not a parser came before. */
export async function readJsonBody(
  request: Request,
  response: Response,
  limits: BodyLimits,
): Promise<unknown> {
  const { maxBodyBytes, maxJsonDepth } = limits;
  const contentType = request.get("content-type") ?? "";
  // Any web page can post a form or plain text to another site. To post JSON, it needs that site's consent.
  if (!JSON_TYPE.test(contentType)) {
    const message = 'The request body must be JSON. Send it with "Content-Type: application/json".';
    throw new HttpError(415, "invalid_input", message);
  }
  if (Number(request.get("content-length")) > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);

  await receive(request, response, maxBodyBytes);
  const received: unknown = Buffer.isBuffer(request.body) ? decode(request.body, contentType) : request.body;
  if (received === undefined || typeof received === "string") {
    request.body = parse(received ?? "", maxJsonDepth);
  } else if (valueIsDeeperThan(maxJsonDepth, received)) {
    throw nestedTooDeep(maxJsonDepth);
  }
  return request.body;
}

export function hasBody(request: Request): boolean {
  return Number(request.get("content-length")) > 0 || request.get("transfer-encoding") !== undefined;
}

/** Leaves the bytes in `request.body`, unless the body was read already. */
function receive(request: Request, response: Response, limit: number): Promise<void> {
  return new Promise((resolve, reject) => {
    // The parser reports an excess only when the upload ends, which a chunked one need never do.
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      if (size <= limit && size + chunk.length > limit) reject(bodyTooLarge(limit));
      size += chunk.length;
    });
    express.raw({ type: () => true, limit })(request, response, (error?: unknown) => {
      if (!error) resolve();
      else
        reject(fromBodyParser(error) ?? new MalformedBodyError("The request body cannot be decompressed."));
    });
  });
}

function decode(bytes: Buffer, contentType: string): string {
  const declared = /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1];
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(charsetOfMark(bytes) ?? declared ?? "utf-8", { fatal: true });
  } catch {
    throw unsupportedCharset();
  }
  try {
    return decoder.decode(bytes);
  } catch {
    throw new MalformedBodyError(`The request body is not valid ${decoder.encoding.toUpperCase()} text.`);
  }
}

/** Windows tools save files as UTF-16, and curl posts them as they are. */
function charsetOfMark([first, second]: Buffer): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

function parse(text: string, maxDepth: number): unknown {
  if (!text.trim()) throw new MalformedBodyError("The request body is empty. Send a JSON object.");
  // Before parsing, because building millions of nested arrays would stall every other request.
  if (textIsDeeperThan(maxDepth, text)) throw nestedTooDeep(maxDepth);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw malformedJson(error);
  }
}

function textIsDeeperThan(maxDepth: number, text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length && depth <= maxDepth; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === "\\" ? 1 : 0;
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
  }
  return depth > maxDepth;
}

function valueIsDeeperThan(maxDepth: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return maxDepth === 0 || Object.values(value).some((child) => valueIsDeeperThan(maxDepth - 1, child));
}
