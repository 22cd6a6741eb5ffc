import type { RunEvent } from "@keelson/contracts";

/** Tells which events of a turn that was picked up are news to the run's journal. */
export class Replay {
  readonly #journalled = new Map<string, number>();
  /** Up to here in the turn, all that was said has been heard. */
  readonly #heardUpTo: number;

  constructor(journal: readonly RunEvent[], turn: readonly RunEvent[]) {
    for (const key of journal.flatMap((event) => keyOf(event) ?? []))
      this.#journalled.set(key, (this.#journalled.get(key) ?? 0) + 1);
    // A journal need not hold deltas, but a step's text comes before its calls and its end.
    const left = new Map(this.#journalled);
    this.#heardUpTo = turn
      .map((event) => take(left, event) && event.type !== "step.started")
      .lastIndexOf(true);
  }

  /** What to yield for the turn's event number `index`. Call it once for each, in order. */
  news(event: RunEvent, index: number): RunEvent | undefined {
    const isKnown = take(this.#journalled, event);
    const isSpeech = event.type === "step.started" || keyOf(event) === undefined;
    if (isSpeech && index <= this.#heardUpTo) return undefined;
    if (!isKnown) return event;
    return event.type === "step.started" ? { type: "step.restarted", step: event.step } : undefined;
  }
}

// Counted, since some providers use one call id again in a later step.
function take(counts: Map<string, number>, event: RunEvent): boolean {
  const key = keyOf(event);
  const count = (key && counts.get(key)) || 0;
  if (key && count > 0) counts.set(key, count - 1);
  return count > 0;
}

function keyOf(event: RunEvent): string | undefined {
  if (event.type === "step.started" || event.type === "step.completed") return `${event.type} ${event.step}`;
  if (event.type === "tool.started") return `${event.type} ${event.call.id}`;
  return event.type === "tool.completed" ? `${event.type} ${event.result.callId}` : undefined;
}
