import type { Journal, RunEvent } from "@keelson/contracts";

type Completed = Extract<RunEvent, { type: "workflow.step.completed" }>;

/** What a workflow's journal says of each step, by its place. */
export class Progress {
  readonly started = new Set<string>();
  readonly completed = new Map<string, Completed>();
  readonly decisions = new Map<string, boolean>();
  readonly retries = new Map<string, number>();

  constructor(journal: Journal | undefined) {
    for (const event of journal?.events ?? []) {
      if (event.type === "workflow.step.started") this.started.add(event.step);
      else if (event.type === "workflow.step.completed") this.completed.set(event.step, event);
      else if (event.type === "workflow.decided") this.decisions.set(event.step, event.holds);
      else if (event.type === "workflow.step.retrying")
        this.retries.set(event.step, (this.retries.get(event.step) ?? 0) + 1);
    }
  }
}
