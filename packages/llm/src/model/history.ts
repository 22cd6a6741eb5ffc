import { createHash } from "node:crypto";
import {
  type ImagePart,
  type InputPart,
  KeelsonError,
  type Message,
  type OpaquePart,
  type Part,
  partsOf,
  type ReasoningPart,
  type TextPart,
  type ToolCallPart,
  type ToolResultPart,
  textOf,
} from "@keelson/contracts";
import { wellFormed } from "../json.js";
import { normalizeMedia } from "./media.js";
import { isFrom, type Origin } from "./provider-data.js";

export type AssistantPart = TextPart | ReasoningPart | ToolCallPart | OpaquePart;

export type Entry =
  | { role: "user"; parts: InputPart[] }
  | { role: "assistant"; parts: AssistantPart[] }
  /** One result for each call of the entry before, in the calls' order. */
  | { role: "tool"; parts: ToolResultPart[] };

export interface History {
  system: string;
  /** How much of `system` is the first system message. Later ones, such as memories, change more often. */
  stableLength: number;
  /** Opens on a user entry, ends on a user or tool entry, and has no empty one. */
  entries: Entry[];
  /** The index of the entry that opened the turn in progress. */
  turnStart: number;
}

export interface HistoryRules extends Origin {
  /** The tool-call ids that it takes. Any other is replaced by nine letters and digits, which all take. */
  callId: RegExp;
  /** Where the images of a tool result go. "after-reply" is for those who refuse a user message after a result. */
  resultImages: "inside" | "after" | "after-reply";
}

// What is said in place of a message that providers require and the history lacks.
const OPENING = "(The conversation starts here.)";
const CONTINUE = "Continue.";
const INTERRUPTED = "(This turn was interrupted.)";
const NO_RESULT = "The call was interrupted, and has no result.";
const NO_OUTPUT = "(no output)";
const AWAITING_IMAGES = "(Waiting for the images.)";

/** Turns any list of messages into one that the provider accepts. The messages themselves are not changed. */
export function repairHistory(messages: readonly Message[], rules: HistoryRules): History {
  const { system, steps } = gather(messages, rules);
  if (system.length === 0 && steps.length === 0) {
    throw new KeelsonError("invalid_input", "There is nothing to send: `messages` is empty or blank.");
  }

  const entries: Entry[] = [];
  const usedIds = new Set<string>();
  let turnStart = 0;
  const last = (): Entry | undefined => entries.at(-1);
  if (steps[0]?.role !== "user") entries.push(say("user", OPENING));

  for (const step of steps) {
    const previous = last();
    if (step.role === "user") {
      if (previous?.role === "tool") entries.push(say("assistant", INTERRUPTED));
      turnStart = entries.push(step) - 1;
      continue;
    }
    const { parts, results } = pairCalls(step, rules, usedIds);
    if (previous?.role === "assistant") previous.parts.push(...asNewParagraph(parts));
    else entries.push({ role: "assistant", parts });
    if (results.length === 0) continue;

    const images = rules.resultImages === "inside" ? [] : results.flatMap(takeImages);
    entries.push({ role: "tool", parts: results });
    if (images.length === 0) continue;
    if (rules.resultImages === "after-reply") entries.push(say("assistant", AWAITING_IMAGES));
    entries.push({ role: "user", parts: images });
  }

  if (last()?.role === "assistant") turnStart = entries.push(say("user", CONTINUE)) - 1;
  return { system: system.join("\n\n"), stableLength: system[0]?.length ?? 0, entries, turnStart };
}

/** The system prompt as text blocks for Claude, with its cache's mark after the part that stays the same. */
export function cachedSystem({
  system,
  stableLength,
}: History): { type: "text"; text: string; cache_control?: { type: "ephemeral" } }[] {
  const [text = "", ...rest] = [system.slice(0, stableLength), system.slice(stableLength).trimStart()].filter(
    Boolean,
  );
  return [
    { type: "text", text, cache_control: { type: "ephemeral" } },
    ...rest.map((text) => ({ type: "text" as const, text })),
  ];
}

interface AssistantStep {
  role: "assistant";
  parts: AssistantPart[];
  /** Every result that came before the next assistant message with calls. */
  results: ToolResultPart[];
}

type Step = AssistantStep | Extract<Entry, { role: "user" }>;

function gather(messages: readonly Message[], origin: Origin): { system: string[]; steps: Step[] } {
  const system: string[] = [];
  const steps: Step[] = [];
  let awaiting: ToolResultPart[] = [];

  for (const [index, message] of checkMessages(messages).entries()) {
    const { role, content } = checkMessage(message, index);
    if (role === "system") {
      const text = textOf(content);
      if (text.trim()) system.push(wellFormed(text));
      continue;
    }
    const all = partsOf(content);
    if (role === "assistant") {
      const parts = assistantParts(all, origin);
      const results: ToolResultPart[] = [];
      if (parts.length > 0) steps.push({ role, parts, results });
      if (parts.some(({ type }) => type === "tool-call")) awaiting = results;
    } else {
      const parts = inputParts(all);
      if (parts.length > 0) steps.push({ role: "user", parts });
    }
    for (const part of all) if (part.type === "tool-result") awaiting.push(part);
  }
  return { system, steps };
}

function checkMessages(messages: readonly Message[]): readonly Message[] {
  if (Array.isArray(messages)) return messages;
  throw new KeelsonError("invalid_input", "A request needs `messages`, a list of { role, content }.");
}

function checkMessage(message: Message, index: number): Message {
  const hasRole = ["user", "assistant", "tool", "system"].includes(message?.role);
  if (hasRole && (typeof message.content === "string" || Array.isArray(message.content))) return message;
  const need = hasRole
    ? "`content`: a string or a list of parts"
    : "a `role`: system, user, assistant or tool";
  throw new KeelsonError("invalid_input", `messages[${index}] needs ${need}.`);
}

function inputParts(parts: readonly Part[]): InputPart[] {
  const kept: InputPart[] = [];
  for (const part of parts) {
    if (part.type === "image" || part.type === "file") kept.push(normalizeMedia(part));
    else if (part.type === "text" && part.text.trim())
      kept.push({ type: "text", text: wellFormed(part.text) });
  }
  return kept;
}

function assistantParts(parts: readonly Part[], origin: Origin): AssistantPart[] {
  const kept: AssistantPart[] = [];
  for (const part of parts) {
    const opaque = "opaque" in part && isFrom(origin, part.opaque) ? part.opaque : undefined;
    if (part.type === "text") {
      if (part.text || opaque) kept.push({ type: "text", text: wellFormed(part.text), opaque });
    } else if (part.type === "tool-call") kept.push({ ...part, args: wellFormed(part.args ?? {}), opaque });
    else if (opaque && (part.type === "reasoning" || part.type === "opaque")) kept.push(part);
  }
  // A reply that was cut off while thinking leaves reasoning that leads to nothing, which is refused.
  while (kept.at(-1)?.type === "reasoning") kept.pop();
  const saysSomething = kept.some(
    (part) => part.type === "tool-call" || (part.type === "text" && part.text.trim()),
  );
  return saysSomething ? kept : [];
}

/** Gives each call an id and a name that the provider takes, and exactly one result. Other results are dropped. */
function pairCalls(step: AssistantStep, rules: HistoryRules, usedIds: Set<string>): AssistantStep {
  const results: ToolResultPart[] = [];
  const parts = step.parts.map((part) => {
    if (part.type !== "tool-call") return part;
    const id = acceptedId(part.id, rules.callId, usedIds);
    const name = acceptedName(part.name);
    const index = step.results.findIndex(({ callId }) => callId === part.id);
    const result = index < 0 ? { content: NO_RESULT, isError: true } : step.results.splice(index, 1)[0];
    const content = resultContent(result?.content ?? "");
    results.push({ type: "tool-result", callId: id, name, content, isError: result?.isError });
    return { ...part, id, name };
  });
  return { role: "assistant", parts, results };
}

/** The same history always gives the same ids, which keeps the provider's prompt cache valid. */
function acceptedId(original: string, pattern: RegExp, usedIds: Set<string>): string {
  let id = original;
  for (let salt = usedIds.size; !pattern.test(id ?? "") || usedIds.has(id); salt++) {
    id = createHash("sha256").update(`${salt}:${original}`).digest("hex").slice(0, 9);
  }
  usedIds.add(id);
  return id;
}

/** A model can call a tool by a name that its own provider would refuse to be sent. */
function acceptedName(name: string): string {
  const safe = name.replace(/[^\w-]/g, "_");
  return (/^[A-Za-z_]/.test(safe) ? safe : `_${safe}`).slice(0, 64);
}

/** A list only where there are images. */
function resultContent(content: ToolResultPart["content"]): ToolResultPart["content"] {
  const parts = inputParts(partsOf(content)).filter((part) => part.type !== "file");
  return parts.some(({ type }) => type === "image") ? parts : joinText(parts) || NO_OUTPUT;
}

function joinText(parts: readonly (TextPart | ImagePart)[]): string {
  return parts.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n");
}

/** Moves the images out of `result`, and returns them as a user would send them. */
function takeImages(result: ToolResultPart): InputPart[] {
  const { content, name } = result;
  if (typeof content === "string") return [];
  result.content = `${joinText(content)}\n(The images of this result follow.)`.trimStart();
  const heading: TextPart = { type: "text", text: `Images returned by the tool "${name}":` };
  return [heading, ...content.filter(({ type }) => type === "image")];
}

function asNewParagraph(parts: AssistantPart[]): AssistantPart[] {
  const [first, ...rest] = parts;
  return first?.type === "text" && !first.opaque
    ? [{ type: "text", text: `\n\n${first.text}` }, ...rest]
    : parts;
}

function say(role: "user" | "assistant", text: string): Entry {
  return { role, parts: [{ type: "text", text }] };
}

/** The text of an entry that is one plain text and nothing else, which every API takes as a string. */
export function soleText(parts: readonly Part[]): string | undefined {
  const [first] = parts;
  return parts.length === 1 && first?.type === "text" && !first.opaque ? first.text : undefined;
}

/** For the formats that have no error flag on a result. */
export function resultText({ content, isError }: ToolResultPart): string {
  const text = textOf(content);
  return isError && !/^error\b/i.test(text) ? `Error: ${text}` : text;
}
