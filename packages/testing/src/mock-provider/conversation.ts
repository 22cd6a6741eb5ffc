import {
  type InputPart,
  isObject,
  type Message,
  type Part,
  type Role,
  type ToolCallPart,
  type ToolResultPart,
} from "@keelson/contracts";
import { Refusal, refuseIf, type WireObject } from "./refusal.js";
import type { MockRequest, MockTool } from "./types.js";

/** Adds to the neutral view. Results go in a `tool` message, and a lone text part becomes a string. */
export function addMessage({ messages }: MockRequest, role: Role, parts: Part[]): void {
  const results = parts.filter(({ type }) => type === "tool-result");
  const others = parts.filter(({ type }) => type !== "tool-result");
  const last: Message | undefined = messages.at(-1);
  if (last?.role === "tool" && Array.isArray(last.content)) last.content.push(...results);
  else if (results.length > 0) messages.push({ role: "tool", content: results });
  if (others.length > 0 || results.length === 0) messages.push({ role, content: simplify(others) });
}

function simplify<Kind extends Part>(parts: Kind[]): string | Kind[] {
  const [first] = parts;
  if (!first) return "";
  return parts.length === 1 && first.type === "text" ? first.text : parts;
}

export function callPart(id: string, name: string, json: string): ToolCallPart {
  const args = parseObject(json);
  return { type: "tool-call", id, name, args: args ?? {}, ...(!args && { invalidArgs: json }) };
}

export function resultPart(call: ToolCallPart, parts: Part[]): ToolResultPart {
  const content = simplify(parts.filter((part) => part.type === "text" || part.type === "image"));
  return { type: "tool-result", callId: call.id, name: call.name, content };
}

/** An image or a file given as an address, which may be a data URL. */
export function mediaPart(type: "image" | "file", url: string): InputPart {
  const [, mediaType, data] = /^data:([^;,]+);base64,(.*)$/s.exec(url) ?? [];
  return mediaType && data ? { type, mediaType, data } : { type, url };
}

export function toolOf(name: string, description: unknown, parameters: WireObject): MockTool {
  return { name, ...(typeof description === "string" && { description }), parameters };
}

export function checkChosenTool({ tools }: MockRequest, name: unknown): void {
  const isKnown = name === undefined || tools.some((tool) => tool.name === name);
  refuseIf(!isKnown, `The tool choice names '${name}', which is not among the tools.`);
}

export function parseObject(json: string): WireObject | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The tool calls that still wait for a result. */
export class OpenCalls {
  readonly #calls: ToolCallPart[] = [];

  add(call: ToolCallPart): ToolCallPart {
    this.#calls.push(call);
    return call;
  }

  answer(id: unknown, path: string): ToolCallPart {
    const index = this.#calls.findIndex((call) => call.id === id);
    if (index < 0)
      throw new Refusal(`${path}: the tool result for '${id}' has no matching tool call before it.`);
    return this.#calls.splice(index, 1)[0] as ToolCallPart;
  }

  checkAllAnswered(): void {
    const ids = this.#calls.map(({ id }) => id).join(", ");
    refuseIf(
      this.#calls.length > 0,
      `Each tool call must be followed by its result. These have none: ${ids}.`,
    );
  }
}
