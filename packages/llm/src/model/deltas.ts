import type { ModelResponse } from "@keelson/contracts";
import type { OutputPlan } from "./output.js";
import type { Delta } from "./reply.js";

/** Collects the deltas of one attempt until the consumer takes them. */
export class Deltas {
  #pending: Delta[] = [];
  readonly #output: OutputPlan | undefined;
  #showsText: boolean | undefined;
  #textLength = 0;
  #hasReasoning = false;

  constructor(output: OutputPlan | undefined) {
    this.#output = output;
  }

  text(text: string | null | undefined): void {
    if (!text) return;
    this.#showsText ??= this.#output?.isFinalAsWritten(text) ?? true;
    if (!this.#showsText) return;
    this.#textLength += text.length;
    this.#pending.push({ type: "text.delta", text });
  }

  reasoning(text: string | null | undefined): void {
    if (!text) return;
    this.#hasReasoning = true;
    this.#pending.push({ type: "reasoning.delta", text });
  }

  /** Adds what was held back, or came with no deltas of its own. */
  complete({ text, reasoning }: ModelResponse): void {
    if (!this.#hasReasoning) this.reasoning(reasoning);
    if (text.length > this.#textLength)
      this.#pending.push({ type: "text.delta", text: text.slice(this.#textLength) });
  }

  take(): Delta[] {
    const taken = this.#pending;
    this.#pending = [];
    return taken;
  }
}
