import {
  type ApprovalRequest,
  abortError,
  type FinishReason,
  type InputAnswer,
  type KeelsonError,
  type Part,
  type RunEvent,
  type ToolCall,
  type Usage,
} from "@keelson/contracts";

/**
 * Something that the program waits for. Its `id` must be the same whenever the turn is picked up.
 * @internal
 */
export type BackendRequest = { id: string; reply(answer: InputAnswer): Promise<void> } & (
  | Pick<ApprovalRequest, "kind" | "tool" | "args">
  | { kind: "question"; prompt: string; choices: string[] }
);

/** What one model call gave. @internal */
export interface Reply {
  model: { provider: string; id: string };
  text: string;
  reasoning: string;
  calls: ToolCall[];
  usage: Usage;
  finishReason: FinishReason;
}

/**
 * One turn of the program in our events. A backend writes it, and each `stream()` of the run reads it from the start.
 * @internal
 */
export class TurnLog {
  readonly events: RunEvent[] = [];
  /** Those that are not answered yet. */
  readonly requests = new Map<string, BackendRequest>();
  #outcome: "completed" | KeelsonError | undefined;
  #step = 0;
  #wake: (() => void) | undefined;

  get outcome(): "completed" | KeelsonError | undefined {
    return this.#outcome;
  }

  add(event: RunEvent): void {
    if (this.#outcome) return;
    this.events.push(event);
    this.#wake?.();
  }

  startStep(): void {
    this.add({ type: "step.started", step: ++this.#step });
  }

  restartStep(): void {
    this.add({ type: "step.restarted", step: this.#step });
  }

  completeStep({ model, text, reasoning, calls, usage, finishReason }: Reply): void {
    const content: Part[] = [
      ...(reasoning ? [{ type: "reasoning" as const, text: reasoning }] : []),
      ...(text ? [{ type: "text" as const, text }] : []),
      ...calls.map((call) => ({ type: "tool-call" as const, ...call })),
    ];
    const message = { role: "assistant" as const, content };
    this.add({ type: "step.completed", step: this.#step, model, message, usage, finishReason });
  }

  completeTool({ id, name }: Pick<ToolCall, "id" | "name">, content: string, isError: boolean): void {
    const result = { type: "tool-result" as const, callId: id, name, content, ...(isError && { isError }) };
    this.add({ type: "tool.completed", result });
  }

  ask(request: BackendRequest): void {
    if (this.#outcome) return;
    this.requests.set(request.id, request);
    this.#wake?.();
  }

  /** The first outcome stands. */
  finish(outcome: "completed" | KeelsonError): void {
    this.#outcome ??= outcome;
    this.requests.clear();
    this.#wake?.();
  }

  /** Resolves at the next change, or after `timeoutMs`. It has one reader at a time. */
  async changed(signal: AbortSignal, timeoutMs?: number): Promise<void> {
    if (!signal.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          signal.removeEventListener("abort", wake);
          resolve();
        };
        const timer = timeoutMs === undefined ? undefined : setTimeout(wake, timeoutMs);
        signal.addEventListener("abort", wake);
        this.#wake = wake;
      });
    }
    if (signal.aborted) throw abortError(signal);
  }
}
