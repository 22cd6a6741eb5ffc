import type { Journal, RunEvent } from "@keelson/contracts";

import type { Work } from "../turn/side-by-side.js";

type Completed = Extract<RunEvent, { type: "workflow.step.completed" }>;

/** What a workflow's journal says of each step, by its place. */
export class Progress {
  readonly started = new Set<string>();
  readonly completed = new Map<string, Completed>();
  readonly retries = new Map<string, number>();
  /** By attempt, how often it began something that is not safe to repeat. */
  readonly acts = new Map<string, number>();
  readonly #decisions = new Map<string, unknown>();

  constructor(journal: Journal | undefined) {
    for (const event of journal?.events ?? []) {
      if (event.type === "workflow.step.started") this.started.add(event.step);
      else if (event.type === "workflow.step.completed") this.completed.set(event.step, event);
      else if (event.type === "workflow.decided") this.#decisions.set(event.step, event.value);
      else if (event.type === "workflow.step.retrying" || event.type === "workflow.step.acting") {
        const counts = event.type === "workflow.step.acting" ? this.acts : this.retries;
        counts.set(event.step, (counts.get(event.step) ?? 0) + 1);
      }
    }
  }

  /** What `make` gave the first time, so that a resumed run goes the same way even if it would now give another. */
  async *decide<Value>(place: string, make: () => Promise<Value>): Work<Value> {
    if (this.#decisions.has(place)) return this.#decisions.get(place) as Value;
    const value = await make();
    yield { type: "workflow.decided", step: place, value: structuredClone(value) };
    return value;
  }
}
