import type { Message, ModelResponse, RunInput, ToolCall, ToolResultPart } from "@keelson/contracts";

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
    message = plainMessage(text, toolCalls),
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

  addResult(index: number, result: ToolResultPart): void {
    const pending = this.#calls[index];
    if (pending) pending.result = result;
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

function plainMessage(text: string, toolCalls: readonly ToolCall[]): Message {
  const calls = toolCalls.map((call) => ({ type: "tool-call" as const, ...call }));
  if (calls.length === 0) return { role: "assistant", content: text };
  return { role: "assistant", content: text ? [{ type: "text", text }, ...calls] : calls };
}

function unanswered({ id, name }: ToolCall, started: boolean): ToolResultPart {
  const content = started
    ? "The run was stopped while this tool was working, so its outcome is unknown."
    : "The run was stopped before this tool ran.";
  return { type: "tool-result", callId: id, name, content, isError: true };
}
