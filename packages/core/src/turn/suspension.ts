import { type InputRequest, KeelsonError } from "@keelson/contracts";

/** Unwinds a run that needs a person. It never leaves a Runnable, which turns it into `run.suspended`. */
export class Suspension {
  /** For middleware that logs what `next` threw. */
  readonly message?: string = "The run waits for a person, and will make this call again.";
  readonly requests: InputRequest[];

  constructor(requests: InputRequest[]) {
    this.requests = requests;
  }
}

export function unanswerable({ requests }: Suspension): KeelsonError {
  const needs = requests.map((request) =>
    request.kind === "approval" ? `approval of "${request.tool}"` : "an answer",
  );
  return new KeelsonError(
    "input_required",
    `The run needs ${needs.join(" and ")}. Pass \`onInput\` to give it, or start the run through Runs, where it can wait.`,
  );
}
