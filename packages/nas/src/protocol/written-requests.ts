import { isDeepStrictEqual } from "node:util";
import type { Json, JsonObject, Validation } from "@keelson/contracts";
import { readWholeObject } from "../reader/object-reader.js";
import { asText, isObject } from "./json.js";
import type { ToolRequest } from "./types.js";

/** The names that models give to `toolRequest`, as a pattern to be matched in any case. */
export const REQUEST_NAMES = "(?:tool|function)[_-]?(?:request|call|use)s?";
/** The other fields of an output. */
export const OTHER_FIELDS = ["type", "content", "scratchpad", "finalAnswer", "meta"];

export const REQUEST_FIELD = new RegExp(`^${REQUEST_NAMES}$`, "i");
const PART_OF_REQUEST =
  /^((tool|function)([_-]?name)?|(tool|action)[_-]?(input|args)|args|arguments|parameters|params)$/i;
const ARGUMENT_KEYS = ["args", "arguments", "parameters", "params", "input"];
const REQUEST_KEYS = ["id", "name", "mode", "callback", ...ARGUMENT_KEYS];

/** The requests of an output, or a problem if any part of one would be lost. */
export function readRequests(output: JsonObject): Validation<ToolRequest[]> {
  let requests: ToolRequest[] = [];
  let followsRequest = false;
  for (const [key, value] of Object.entries(output)) {
    if (REQUEST_FIELD.test(key)) {
      const listed = readList(value);
      if (!listed.ok) return listed;
      // As in what parseNAS gives, one field may repeat the start of another. It must not run twice.
      const [shorter, longer] =
        listed.value.length < requests.length ? [listed.value, requests] : [requests, listed.value];
      if (!isDeepStrictEqual(shorter, longer.slice(0, shorter.length))) {
        return {
          ok: false,
          problem: 'two fields hold different requests, which belong in one "toolRequest"',
        };
      }
      requests = longer;
      followsRequest = listed.value.length > 0;
    } else if (OTHER_FIELDS.includes(key)) followsRequest = false;
    // A brace that comes too early leaves a request's last arguments just after it.
    else if (followsRequest ? !isEmpty(value) : isMisplaced(key, value)) {
      return { ok: false, problem: 'an unknown field may be a request or its "args", outside "toolRequest"' };
    }
  }
  return { ok: true, value: requests };
}

/** Whether a value that is not the output is a request, or has one as a field. */
export function holdsRequest(value: Json | undefined): boolean {
  if (!isObject(value)) return false;
  if (typeof value.name === "string" && ARGUMENT_KEYS.some((key) => key in value)) return true;
  return Object.entries(value).some(([key, item]) => REQUEST_FIELD.test(key) && !isBlankRequest(item));
}

function isMisplaced(key: string, value: Json | undefined): boolean {
  return PART_OF_REQUEST.test(key) ? !isBlank(value) : [value].flat().some(holdsRequest);
}

function readList(written: Json | undefined): Validation<ToolRequest[]> {
  const requests: ToolRequest[] = [];
  for (const item of [written].flat()) {
    if (isBlankRequest(item)) continue;
    const request = readRequest(item);
    if (!request.ok) return request;
    requests.push(request.value);
  }
  return { ok: true, value: requests };
}

function readRequest(item: Json | undefined): Validation<ToolRequest> {
  if (!isObject(item) || typeof item.name !== "string" || !item.name.trim()) {
    return { ok: false, problem: 'a toolRequest must be an object with the tool\'s "name"' };
  }
  const args = readArguments(item);
  if (!args.ok) return args;
  const { id, name, mode, callback } = item;
  const value: ToolRequest = {
    ...(asText(id) && { id: asText(id) }),
    name: name.trim(),
    args: args.value,
    mode: asText(mode).trim().toLowerCase() === "async" ? "async" : "sync",
    ...(typeof callback === "string" && callback && { callback }),
  };
  return { ok: true, value };
}

function readArguments(request: JsonObject): Validation<JsonObject> {
  let found: JsonObject | undefined;
  for (const [key, written] of Object.entries(request)) {
    if (isEmpty(written)) continue;
    // It may be an argument or a remark, and the tool must run neither without the one nor with the other.
    if (!REQUEST_KEYS.includes(key)) {
      return { ok: false, problem: 'a toolRequest has an unknown field, and arguments belong in its "args"' };
    }
    if (!ARGUMENT_KEYS.includes(key)) continue;
    const args = typeof written === "string" ? readWholeObject(written) : written;
    if (!isObject(args)) {
      return { ok: false, problem: 'the "args" of a toolRequest are cut off or are not a JSON object' };
    }
    if (isEmpty(args)) continue;
    if (found && !isDeepStrictEqual(found, args)) {
      return { ok: false, problem: 'a toolRequest has two sets of arguments, which belong in one "args"' };
    }
    found = args;
  }
  return { ok: true, value: found ?? {} };
}

/** Models that want no tool often fill in the template with blanks. */
function isBlankRequest(item: Json | undefined): boolean {
  if (!isObject(item)) return isBlank(item);
  return Object.entries(item).every(([key, value]) => {
    // In `{ "now": {} }`, the key is a tool's name.
    if (isObject(value) && !REQUEST_KEYS.includes(key)) return false;
    return key === "id" || key === "mode" || isBlank(value);
  });
}

function isBlank(value: Json | undefined): boolean {
  return !value || value === "null" || value === "none" || isEmpty(value);
}

/** Unlike a blank, `0`, `false` and "none" are not empty: they may be arguments. */
function isEmpty(value: Json | undefined): boolean {
  if (typeof value === "string") return !value.trim();
  return (
    value === undefined || value === null || (typeof value === "object" && Object.keys(value).length === 0)
  );
}
