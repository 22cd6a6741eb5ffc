import type { LoggedEvent } from "@keelson/contracts";

const RESTART_NOTICE = "\n\n[The answer was interrupted, and starts again.]";

/** Turns a run's steps into one text that only grows, since the protocol cannot take back what was sent. */
export class RunningText {
  #ofStep = "";
  #hasBegun = false;

  /** What `event` adds. */
  add(event: LoggedEvent): string {
    switch (event.type) {
      case "text.delta":
        return this.#append(event.text);
      case "step.started":
        this.#ofStep = "";
        return "";
      case "step.restarted": {
        const notice = this.#ofStep ? RESTART_NOTICE : "";
        this.#ofStep = "";
        return notice;
      }
      case "run.completed":
        // A workflow, for one, gives its answer only here.
        return event.text.startsWith(this.#ofStep) ? this.#append(event.text.slice(this.#ofStep.length)) : "";
      default:
        return "";
    }
  }

  paragraph(text: string): string {
    this.#ofStep = "";
    return this.#append(text);
  }

  #append(text: string): string {
    if (!text) return "";
    const gap = this.#hasBegun && !this.#ofStep ? "\n\n" : "";
    this.#hasBegun = true;
    this.#ofStep += text;
    return gap + text;
  }
}
