import type { IncomingMessage, ServerResponse } from "node:http";
import type { LoggedEvent } from "@keelson/contracts";
import type { RunSubject, Runs } from "@keelson/core";
import type { RedisQueue } from "@keelson/queue";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

const ENDINGS: Partial<Record<LoggedEvent["type"], string>> = {
  "run.completed": "completed",
  "run.failed": "failed",
  "run.canceled": "canceled",
};
const JOB_KINDS = ["runs", "extractions"];
// A run that another process ends is never seen to end here, so its start has to make room some day.
const MAX_STARTS = 20_000;

/** This process's figures, in Prometheus's format. No label holds anything that a caller chose. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #starts = new Map<string, number>();
  readonly #accepted = this.#counter("runs_accepted", "Runs accepted", ["name"]);
  readonly #ended = this.#counter("runs_ended", "Runs that reached a final state", ["name", "status"]);
  readonly #resumed = this.#counter("runs_resumed", "Runs taken up after an interruption", ["name"]);
  readonly #tokens = this.#counter("model_tokens", "Tokens of the runs' model calls", [
    "provider",
    "model",
    "direction",
  ]);
  readonly #toolCalls = this.#counter("tool_calls", "Tool calls that have ended", ["outcome"]);
  readonly #requests = this.#counter("http_requests", "HTTP requests that were answered", ["status"]);
  readonly #duration = new Histogram({
    name: "keelson_run_duration_seconds",
    help: "From when this process began on a run until it ended or waited for a person",
    labelNames: ["name"],
    buckets: [0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 300],
    registers: [this.#registry],
  });
  #hasProcessMetrics = false;

  constructor(runs: Runs, queue: RedisQueue | undefined) {
    runs.observe((event, run) => this.#count(event, run));
    const registers = [this.#registry];
    const inFlight: Gauge = new Gauge({
      name: "keelson_runs_in_flight",
      help: "Runs that this process is executing",
      registers,
      collect: (): void => inFlight.set(runs.inFlight),
    });
    if (!queue) return;
    const jobs: Gauge = new Gauge({
      name: "keelson_queue_jobs",
      help: "Jobs of all processes. Absent while Redis is down",
      labelNames: ["kind", "state"],
      registers,
      collect: async (): Promise<void> => {
        const counts = await Promise.all(JOB_KINDS.map((kind) => queue.counts(kind))).catch(() => []);
        jobs.reset();
        for (const [index, states] of counts.entries())
          for (const [state, count] of Object.entries(states))
            jobs.set({ kind: JOB_KINDS[index], state }, count);
      },
    });
  }

  readonly countRequest = (_request: IncomingMessage, response: ServerResponse): void => {
    response.once("finish", () => this.#requests.inc({ status: response.statusCode }));
  };

  async send(response: ServerResponse): Promise<void> {
    // These watch the collector and the event loop for good, which a server that no one scrapes need not pay for.
    if (!this.#hasProcessMetrics) collectDefaultMetrics({ register: this.#registry });
    this.#hasProcessMetrics = true;
    const text = await this.#registry.metrics();
    response
      .writeHead(200, { "Content-Type": this.#registry.contentType, "Cache-Control": "no-store" })
      .end(text);
  }

  #count(logged: LoggedEvent, { runId, name }: RunSubject): void {
    const event = logged.type === "child.event" ? logged.event : logged;
    if (event.type === "step.completed") {
      const model = { provider: event.model?.provider ?? "", model: event.model?.id ?? "" };
      this.#tokens.inc({ ...model, direction: "input" }, event.usage.inputTokens);
      this.#tokens.inc({ ...model, direction: "output" }, event.usage.outputTokens);
    }
    if (event.type === "tool.completed")
      this.#toolCalls.inc({ outcome: event.result.isError ? "error" : "ok" });
    if (logged.type === "run.queued") this.#accepted.inc({ name });
    if (logged.type === "run.resumed") this.#resumed.inc({ name });
    if (logged.type === "run.started" && this.#starts.set(runId, logged.at).size > MAX_STARTS)
      this.#starts.delete(this.#starts.keys().next().value ?? "");

    const status = ENDINGS[logged.type];
    if (status) this.#ended.inc({ name, status });
    const start = (status || logged.type === "run.suspended") && this.#starts.get(runId);
    if (start && this.#starts.delete(runId)) this.#duration.observe({ name }, (logged.at - start) / 1000);
  }

  #counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `keelson_${name}_total`, help, labelNames, registers: [this.#registry] });
  }
}
