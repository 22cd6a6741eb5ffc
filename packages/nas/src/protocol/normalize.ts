import type { JsonObject, Validation } from "@keelson/contracts";
import { asText, isObject } from "./json.js";
import type { NASOutput } from "./types.js";
import { readRequests } from "./written-requests.js";

/** Gives every field its one form. A problem never quotes the reply. */
export function normalizeOutput(written: JsonObject): Validation<NASOutput> {
  const read = readRequests(written);
  if (!read.ok) return read;
  const requests = read.value;
  const { content, scratchpad = null, finalAnswer = null, meta } = written;
  const value: NASOutput = {
    content: asText(content),
    type: "NAS_OUTPUT",
    scratchpad: scratchpad === null || isObject(scratchpad) ? scratchpad : asText(scratchpad),
    toolRequest: requests[0] ?? null,
    finalAnswer: finalAnswer === "" ? null : finalAnswer,
    meta: isObject(meta) ? meta : null,
  };
  if (requests.length > 1) value.toolRequests = requests;
  return { ok: true, value };
}
