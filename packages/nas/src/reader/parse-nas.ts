import { type FinishReason, KeelsonError } from "@keelson/contracts";
import type { NASOutput } from "../protocol/types.js";
import { NASParseError } from "./parse-error.js";
import { ReplyReader } from "./reply-reader.js";

/**
 * Reads a model's reply, however it is wrapped or spelled. Throws `NASParseError` if it would have to guess.
 *
 * @example
 * const { content, toolRequest } = parseNAS(response.text);
 */
export function parseNAS(outputText: string): NASOutput {
  if (typeof outputText !== "string") {
    throw new KeelsonError("invalid_input", "parseNAS takes the reply as a string, such as `response.text`.");
  }
  const output = readReply(outputText);
  if (output instanceof NASParseError) throw output;
  return output;
}

export function readReply(text: string, finishReason?: FinishReason): NASOutput | NASParseError {
  const reader = new ReplyReader();
  reader.push(text);
  return reader.end(finishReason);
}
