import { isDeepStrictEqual } from "node:util";
import {
  type Message,
  type ModelResponse,
  type Part,
  partsOf,
  type RunInput,
  type ToolCall,
  type ToolResultPart,
  textOf,
} from "@keelson/contracts";

/** The messages of the turn in progress. Wherever it stops, `close` gives a history that providers accept. */
export class Turn {
  /** What the model has written of an answer that it has not finished. */
  partialText = "";
  readonly #messages: Message[];
  readonly #unrecorded = new Set<Message>();
  #calls: { call: ToolCall; started: boolean; result?: ToolResultPart }[] = [];

  constructor(input: RunInput) {
    this.#messages = [{ role: "user", content: input }];
  }

  get messages(): readonly Message[] {
    return this.#messages;
  }

  /** Returns the reply as a message, which a hand-written model may have left out. */
  addReply({
    text,
    toolCalls,
    message = withContent({ role: "assistant", content: "" }, text, toolCalls),
  }: Pick<ModelResponse, "text" | "toolCalls"> & { message?: Message }): Message {
    this.partialText = "";
    this.#messages.push(message);
    this.#calls = toolCalls.map((call) => ({ call, started: false }));
    return message;
  }

  /** Shows the model its faulty answer and what was wrong with it. Neither enters the history. */
  rejectReply(correction: string): void {
    this.#messages.push({ role: "user", content: correction });
    for (const message of this.#messages.slice(-2)) this.#unrecorded.add(message);
  }

  markStarted(index: number): void {
    const pending = this.#calls[index];
    if (pending) pending.started = true;
  }

  addResult(index: number, result: ToolResultPart): ToolResultPart {
    const pending = this.#calls[index];
    if (pending) pending.result = result;
    return result;
  }

  /** Answers every call of the last reply, in the order of the calls. */
  settleCalls(): void {
    if (this.#calls.length === 0) return;
    const content = this.#calls.map(({ call, started, result }) => result ?? unanswered(call, started));
    this.#messages.push({ role: "tool", content });
    this.#calls = [];
  }

  /** What to add to the history. It is nothing if the model gave nothing, so that sending the input again is clean. */
  close(): Message[] {
    this.settleCalls();
    const messages = this.#messages.filter((message) => !this.#unrecorded.has(message));
    if (this.partialText.trim()) messages.push({ role: "assistant", content: this.partialText });
    return messages.length > 1 ? messages : [];
  }
}

export function visibleText({ text, refusal }: ModelResponse): string {
  return text || refusal || "";
}

export function toolCallsOf({ content }: Message): ToolCall[] {
  return partsOf(content)
    .filter((part) => part.type === "tool-call")
    .map(plainCall);
}

/** `message` with this text and these calls. What its provider needs back, such as a signature, stays where it can. */
export function withContent(
  message: Message,
  text: string,
  calls: readonly ToolCall[] = toolCallsOf(message),
): Message {
  if (textOf(message.content) === text && isDeepStrictEqual(toolCallsOf(message), calls.map(plainCall)))
    return message;
  const parts = partsOf(message.content);
  const content: Part[] = parts.filter(({ type }) => type !== "text" && type !== "tool-call");
  if (text) content.push({ ...parts.find((part) => part.type === "text"), type: "text", text });
  for (const call of calls) {
    const signed = parts.find((part) => part.type === "tool-call" && part.id === call.id);
    content.push({
      ...(signed && "opaque" in signed && { opaque: signed.opaque }),
      type: "tool-call",
      ...call,
    });
  }
  return {
    role: message.role,
    content: content.every((part) => part.type === "text" && !part.opaque) ? text : content,
  };
}

function plainCall({ id, name, args, invalidArgs }: ToolCall): ToolCall {
  return invalidArgs === undefined ? { id, name, args } : { id, name, args, invalidArgs };
}

function unanswered({ id, name }: ToolCall, started: boolean): ToolResultPart {
  const content = started
    ? "The run was stopped while this tool was working, so its outcome is unknown."
    : "The run was stopped before this tool ran.";
  return { type: "tool-result", callId: id, name, content, isError: true };
}
