import { isDeepStrictEqual } from "node:util";
import type { Json, JsonObject, Validation } from "@keelson/contracts";
import { readWholeObject } from "../reader/object-reader.js";
import { asText, isObject } from "./json.js";
import type { NASOutput, ToolRequest } from "./types.js";

const ARGUMENT_KEYS = ["args", "arguments", "parameters", "params", "input"];
const REQUEST_KEYS = ["id", "name", "mode", "callback", ...ARGUMENT_KEYS];

/** Gives every field its one form. A problem never quotes the reply. */
export function normalizeOutput(written: JsonObject): Validation<NASOutput> {
  const requests: ToolRequest[] = [];
  const listed = [written.toolRequests].flat();
  // As in what parseNAS gives, `toolRequest` may repeat the first of the list. It must not run twice.
  const single = isDeepStrictEqual(written.toolRequest, listed[0]) ? [] : [written.toolRequest].flat();
  for (const item of [...single, ...listed]) {
    if (isBlankRequest(item)) continue;
    const request = normalizeRequest(item);
    if (!request.ok) return request;
    requests.push(request.value);
  }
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

/** Models that want no tool often fill in the template with blanks. */
function isBlankRequest(item: Json | undefined): boolean {
  if (!isObject(item)) return isBlank(item);
  return Object.entries(item).every(([key, value]) => key === "id" || key === "mode" || isBlank(value));
}

function isBlank(value: Json | undefined): boolean {
  if (isObject(value)) return Object.keys(value).length === 0;
  return !value || value === "null" || value === "none";
}

function normalizeRequest(item: Json | undefined): Validation<ToolRequest> {
  if (!isObject(item) || typeof item.name !== "string" || !item.name.trim()) {
    return { ok: false, problem: 'a toolRequest must be an object with the tool\'s "name"' };
  }
  const written = ARGUMENT_KEYS.map((key) => item[key]).find(
    (value) => value !== undefined && value !== null,
  );
  // The tool would run without arguments that the model did give.
  if (written === undefined && Object.keys(item).some((key) => !REQUEST_KEYS.includes(key))) {
    return { ok: false, problem: 'the arguments of a toolRequest belong in its "args"' };
  }
  const args = typeof written === "string" ? readWholeObject(written.trim() || "{}") : (written ?? {});
  if (!isObject(args)) {
    return { ok: false, problem: 'the "args" of a toolRequest are cut off or are not a JSON object' };
  }
  const { id, name, mode, callback } = item;
  const value: ToolRequest = {
    ...(asText(id) && { id: asText(id) }),
    name: name.trim(),
    args,
    mode: asText(mode).trim().toLowerCase() === "async" ? "async" : "sync",
    ...(typeof callback === "string" && callback && { callback }),
  };
  return { ok: true, value };
}
