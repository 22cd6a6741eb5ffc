import type { InputRequest } from "@keelson/contracts";

/** Unwinds a run that needs a person. It never leaves a Runnable, which turns it into `run.suspended`. */
export class Suspension {
  readonly requests: InputRequest[];

  constructor(requests: InputRequest[]) {
    this.requests = requests;
  }
}
