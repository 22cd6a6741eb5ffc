import { randomUUID } from "node:crypto";
import {
  abortError,
  checkCounts,
  errorMessage,
  type JsonObject,
  KeelsonError,
  LONGEST_TIMER_MS,
  withTimeout,
} from "@keelson/contracts";
import { toJson } from "../protocol/json.js";
import type { ToolRequest, ToolResponse } from "../protocol/types.js";
import { report } from "../report.js";
import { Callbacks } from "./callbacks.js";

export interface ToolRequestOptions {
  /** Runs what the model asked for. The name and the arguments are the model's own, so check them. */
  toolRunner?(name: string, args: JsonObject): unknown;
  /** Hears the outcome of each asynchronous request. */
  onToolResult?(response: ToolResponse): unknown;
  /** The only addresses that a request's `callback` may name. None by default. */
  allowedCallbacks?: readonly string[];
  /** 10 s by default. */
  callbackTimeoutMs?: number;
  /** 2 minutes by default. */
  toolTimeoutMs?: number;
  /** A longer result is cut before the model sees it. 100 KB by default. */
  maxToolOutputBytes?: number;
  /** Hears of a failure that no caller is waiting for. By default it is a process warning. */
  onError?: (error: unknown) => void;
}

export interface Outcome {
  response: ToolResponse;
  /** What the tool threw, if `response` has an `error`. */
  thrown?: unknown;
}

/** Runs a Pipeline's tool requests, in the foreground or the background. */
export class ToolRequests {
  readonly #options: ToolRequestOptions;
  readonly #callbacks: Callbacks;
  readonly #timeoutMs: number;
  readonly #maxOutputBytes: number;
  readonly #background = new Set<Promise<void>>();

  constructor(options: ToolRequestOptions) {
    const { callbackTimeoutMs = 10_000, toolTimeoutMs = 120_000, maxToolOutputBytes = 100_000 } = options;
    checkCounts("Pipeline", { callbackTimeoutMs, toolTimeoutMs, maxToolOutputBytes });
    if (options.toolRunner && typeof options.toolRunner !== "function") {
      throw new KeelsonError("invalid_config", "Pipeline: toolRunner must be a function of (name, args).");
    }
    this.#options = options;
    this.#callbacks = new Callbacks(
      options.allowedCallbacks ?? [],
      Math.min(callbackTimeoutMs, LONGEST_TIMER_MS),
    );
    this.#timeoutMs = Math.min(toolTimeoutMs, LONGEST_TIMER_MS);
    this.#maxOutputBytes = maxToolOutputBytes;
  }

  /** Runs them side by side. It rejects only if `signal` fires. */
  async run(requests: readonly ToolRequest[], signal: AbortSignal | undefined): Promise<Outcome[]> {
    if (signal?.aborted) throw abortError(signal);
    const outcomes = await Promise.all(requests.map((request) => this.#start(request, signal)));
    if (signal?.aborted) throw abortError(signal);
    return outcomes;
  }

  async settled(): Promise<void> {
    while (this.#background.size > 0) await Promise.all(this.#background);
  }

  /** `response` within the limit, and sure to be JSON. */
  forModel(response: ToolResponse): ToolResponse {
    const field = response.error === undefined ? "result" : "error";
    const bytes = Buffer.from(jsonOf(response[field]));
    const value =
      bytes.length <= this.#maxOutputBytes
        ? JSON.parse(bytes.toString())
        : `${bytes.toString("utf8", 0, this.#maxOutputBytes)} [Cut here, of ${bytes.length} bytes.]`;
    return { ...response, [field]: value };
  }

  async #start(request: ToolRequest, signal: AbortSignal | undefined): Promise<Outcome> {
    const { name, args, mode, id = randomUUID() } = request;
    const call = { id, name, args };
    const address = mode === "async" ? this.#callbackOf(request) : undefined;
    // A result that has nowhere to go later is waited for now, so that it is not lost.
    if (mode === "sync" || !(address || this.#options.onToolResult)) return this.#execute(call, signal);

    const work: Promise<void> = this.#execute(call, undefined)
      .then(({ response }) => this.#deliver(response, address))
      .finally(() => this.#background.delete(work));
    this.#background.add(work);
    return { response: { ...call, result: { status: "pending", id } } };
  }

  #callbackOf({ name, callback }: ToolRequest): string | undefined {
    const address = callback && this.#callbacks.match(callback);
    if (callback && !address) {
      const message = `The request for ${JSON.stringify(name)} names a callback that is not in allowedCallbacks.`;
      report(this.#options.onError, "A callback was refused", new KeelsonError("forbidden", message));
    }
    return address;
  }

  async #execute(
    call: Required<Pick<ToolResponse, "id" | "name" | "args">>,
    signal: AbortSignal | undefined,
  ): Promise<Outcome> {
    const late = `Tool ${JSON.stringify(call.name)} timed out after ${this.#timeoutMs} ms, and may yet finish.`;
    try {
      const result = await withTimeout(late, this.#timeoutMs, signal, () =>
        this.#options.toolRunner?.(call.name, structuredClone(call.args)),
      );
      return { response: { ...call, result } };
    } catch (thrown) {
      return { response: { ...call, error: errorMessage(thrown) }, thrown };
    }
  }

  async #deliver(response: ToolResponse, address: string | undefined): Promise<void> {
    const deliveries = [
      async (): Promise<unknown> => this.#options.onToolResult?.(response),
      async (): Promise<unknown> => address && this.#callbacks.post(address, toJson(response)),
    ];
    const fail = (error: unknown): void =>
      report(this.#options.onError, "A tool's result was not delivered", error);
    await Promise.all(deliveries.map((deliver) => deliver().catch(fail)));
  }
}

function jsonOf(result: unknown): string {
  try {
    return toJson(result) ?? "null";
  } catch (error) {
    // The tool did its work, so this is no error for the model to retry.
    return toJson(`The tool ran, and its result is not JSON: ${errorMessage(error)}`);
  }
}
