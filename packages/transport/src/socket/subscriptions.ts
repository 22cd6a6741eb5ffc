import { type ErrorInfo, KeelsonError } from "@keelson/contracts";
import type { OwnedRuns } from "@keelson/core";
import type { Socket } from "socket.io";
import { eventView } from "../rest/views.js";
import type { Backlog } from "./backlog.js";

export interface SubscriptionOptions {
  socket: Socket;
  backlog: Backlog;
  max: number;
  /** Rejects once the socket's credentials no longer hold. */
  authenticate(): Promise<unknown>;
  describe(thrown: unknown): ErrorInfo;
}

// A token can expire in mid-run. To check it for each delta would cost more than the delta.
const RECHECK_MS = 1000;

/** The runs that one socket is reading. To end a subscription never ends its run. */
export class Subscriptions {
  readonly #options: SubscriptionOptions;
  readonly #byRun = new Map<string, AbortController>();

  constructor(options: SubscriptionOptions) {
    this.#options = options;
    options.socket.once("disconnect", () => {
      for (const runId of this.#byRun.keys()) this.remove(runId);
    });
  }

  /** Throws unless there is room for one more, or `runId` is among them. */
  checkRoom(runId = ""): void {
    const { max } = this.#options;
    if (this.#byRun.size < max || this.#byRun.has(runId)) return;
    throw new KeelsonError("overloaded", `The limit of ${max} runs that one socket may follow is reached.`);
  }

  /** Takes the place of an earlier subscription to the same run. */
  add(runs: OwnedRuns, runId: string, after: number): void {
    this.remove(runId);
    if (!this.#options.socket.connected) return;
    const controller = new AbortController();
    this.#byRun.set(runId, controller);
    void this.#send(runs, runId, after, controller.signal);
  }

  remove(runId: string): void {
    this.#byRun.get(runId)?.abort();
    this.#byRun.delete(runId);
  }

  async #send(runs: OwnedRuns, runId: string, after: number, signal: AbortSignal): Promise<void> {
    const { socket, backlog, authenticate, describe } = this.#options;
    const emit = (event: object): Promise<void> =>
      backlog.whenThereIsRoom(() => signal.aborted || socket.emit("run.event", event));
    let checkedAt = Date.now();
    try {
      for await (const event of runs.events(runId, { after, signal })) {
        if (Date.now() - checkedAt >= RECHECK_MS) {
          await authenticate();
          checkedAt = Date.now();
        }
        await emit(eventView(event));
      }
    } catch (thrown) {
      if (!signal.aborted) await emit({ type: "stream.failed", runId, error: describe(thrown) });
    }
    if (!signal.aborted) this.#byRun.delete(runId);
  }
}
