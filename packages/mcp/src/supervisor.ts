import { setTimeout as sleep } from "node:timers/promises";
import { abortError, errorMessage, isKeelsonError, KeelsonError } from "@keelson/contracts";
import type { McpServerConfig } from "./config.js";
import type { Connection } from "./connection.js";
import { NotDelivered } from "./failures.js";
import type { McpClientsOptions } from "./options.js";
import { Secrets } from "./secrets.js";
import type { ServerContext } from "./server-context.js";
import { ToolCatalog } from "./tools/catalog.js";
import type { ToolDefinition } from "./tools/definitions.js";
import { toToolOutput } from "./tools/results.js";
import { endsWithin, waitFor } from "./waiting.js";

/** `reconnecting` keeps its tools, and calls wait for it. `failed` has none, and is tried again in the background. */
export type McpServerState =
  "idle" | "connecting" | "connected" | "reconnecting" | "failed" | "disabled" | "closed";

const DEFAULT_TIMEOUT_MS = 30_000;
const DEFAULT_MAX_WAIT_MS = 10_000;
const BACK_OFF = { firstMs: 250, longestMs: 30_000, forgottenAfterMs: 10_000 };

/** Keeps one server connected. */
export class Supervisor {
  readonly context: ServerContext;
  state: McpServerState;
  error: KeelsonError | undefined;

  readonly #closer = new AbortController();
  readonly #catalog: ToolCatalog;
  /** The current one, and those that are starting or on their way out. */
  readonly #connections = new Set<Connection>();
  #current: Connection | undefined;
  #attempt: Promise<void> | undefined;
  #pause: { over: Promise<void>; skip(): void } | undefined;
  #firstStart: Promise<void> | undefined;
  #failures = 0;
  #connectedAt = 0;

  constructor(name: string, config: McpServerConfig, options: McpClientsOptions) {
    const timeoutMs = config.timeout ?? DEFAULT_TIMEOUT_MS;
    this.context = {
      name,
      config,
      options,
      timeoutMs,
      secrets: new Secrets(config),
      closed: this.#closer.signal,
    };
    this.state = config.enabled ? "idle" : "disabled";
    this.#catalog = new ToolCatalog(this.context, (error) => this.report(error));
  }

  /** The same list for as long as nothing changes. */
  get tools(): readonly ToolDefinition[] | undefined {
    return this.state === "connected" || this.state === "reconnecting" ? this.#catalog.tools : undefined;
  }

  /** What a run should wait for before it takes `tools`, if anything. Never rejects. */
  prepare(): Promise<unknown> | undefined {
    if (this.state === "idle") void this.connect();
    return this.#firstStart ?? (this.#current && this.#catalog.revalidate(this.#current));
  }

  /** Tries now, whatever the back-off. Never rejects. */
  async connect(): Promise<void> {
    if (this.#current || this.state === "disabled" || this.state === "closed") return;
    // An attempt that is just ending has already planned the next one.
    if (!this.#attempt) this.#pause?.skip();
    this.#attempt ??= this.#start().finally(() => {
      this.#attempt = undefined;
    });
    if (this.state === "idle") {
      this.state = "connecting";
      this.#firstStart = this.#waitForFirstStart(this.#attempt);
    }
    await this.#attempt;
  }

  async call(tool: ToolDefinition, args: Record<string, unknown>, signal: AbortSignal): Promise<unknown> {
    const { name, secrets } = this.context;
    for (let tries = 1; ; tries++) {
      if (signal.aborted) throw abortError(signal);
      if (this.state === "reconnecting") await waitFor(this.#reconnected(), signal);
      try {
        if (!this.#current) break;
        return toToolOutput(await this.#current.call(tool, args, signal), secrets);
      } catch (error) {
        if (!(error instanceof NotDelivered)) throw error;
        if (tries === 2) break;
      }
    }
    const problem = this.state === "closed" ? "was closed" : "is down";
    const message = `Tool "${tool.name}" did not run, because MCP server "${name}" ${problem}.`;
    throw new KeelsonError("provider_unavailable", message);
  }

  async close(): Promise<void> {
    if (this.state !== "disabled") this.state = "closed";
    this.error = undefined;
    this.#current = undefined;
    this.#closer.abort();
    this.#pause?.skip();
    await Promise.all([this.#attempt, ...[...this.#connections].map((connection) => connection.close())]);
  }

  report(error: KeelsonError): void {
    const { name, options, closed } = this.context;
    if (closed.aborted) return;
    const tell = options.onError ?? ((): void => console.warn(`[keelson] ${error.message}`));
    // A handler that throws or rejects must not stop the other servers.
    new Promise((resolve) => resolve(tell(error, { server: name }))).catch(() => {});
  }

  async #waitForFirstStart(attempt: Promise<void>): Promise<void> {
    const { name, options } = this.context;
    const ms = options.maxWaitMs ?? DEFAULT_MAX_WAIT_MS;
    if (!(await endsWithin(ms, attempt)) && ms > 0) {
      const message = `MCP server "${name}" is still starting after ${ms} ms. Runs go on without it until it has.`;
      this.report(new KeelsonError("timeout", message));
    }
    this.#firstStart = undefined;
  }

  async #start(): Promise<void> {
    let connection: Connection | undefined;
    let lost: KeelsonError | undefined;
    try {
      const { Connection } = await import("./connection.js");
      if (this.context.closed.aborted) return;
      const opening: Connection = new Connection(this.context, {
        onToolsChanged: (): void => this.#catalog.changed(opening === this.#current ? opening : undefined),
        onLost: (reason): void => {
          lost = reason;
          if (opening === this.#current) this.#recover(opening, reason);
        },
      });
      connection = opening;
      this.#connections.add(opening);
      this.context.signIn = undefined;
      await this.#inTime(opening.open().then(() => this.#catalog.load(opening)));
      if (lost) throw lost;
      if (this.context.closed.aborted) return;
      this.#current = opening;
      this.#connectedAt = performance.now();
      this.state = "connected";
      this.error = undefined;
      await this.#catalog.revalidate(opening);
    } catch (error) {
      const reason = lost ?? (await connection?.explain(error)) ?? error;
      if (connection) this.#retire(connection);
      if (!this.context.closed.aborted) this.#fail(reason);
    }
  }

  async #inTime(start: Promise<void>): Promise<void> {
    const { timeoutMs, closed } = this.context;
    const work = waitFor(start, closed);
    while (!(await endsWithin(timeoutMs, work))) {
      const { signIn } = this.context;
      if (signIn === "done") this.context.signIn = undefined;
      else if (signIn !== "waiting") {
        throw new KeelsonError("timeout", `It did not answer within its \`timeout\` of ${timeoutMs} ms.`);
      }
    }
    await work;
  }

  #fail(reason: unknown): void {
    const isNews = this.state !== "failed";
    const code = isKeelsonError(reason) ? reason.code : "internal";
    this.state = "failed";
    this.error = new KeelsonError(code, `MCP server "${this.context.name}" is down. ${errorMessage(reason)}`);
    this.#failures = Math.max(this.#failures, 1);
    if (this.context.signIn !== "missed") this.#tryAgainLater();
    if (isNews) this.report(this.error);
  }

  #recover(connection: Connection, { code, message }: KeelsonError): void {
    this.#current = undefined;
    this.#retire(connection);
    // A server that dies soon after each start backs off like one that does not start.
    if (performance.now() - this.#connectedAt > BACK_OFF.forgottenAfterMs) this.#failures = 0;
    this.state = "reconnecting";
    this.error = new KeelsonError(code, `MCP server "${this.context.name}" was lost. ${message}`);
    this.#tryAgainLater();
    this.report(this.error);
  }

  #retire(connection: Connection): void {
    void connection.retire().finally(() => this.#connections.delete(connection));
  }

  #tryAgainLater(): void {
    const { firstMs, longestMs } = BACK_OFF;
    const ms = this.#failures && Math.min(firstMs * 2 ** (this.#failures - 1), longestMs);
    this.#failures++;
    const skipped = new AbortController();
    // Replicas that lost a server together should not all come back together.
    const over = sleep(ms * (0.75 + Math.random() / 4), undefined, { signal: skipped.signal, ref: false })
      .then(() => this.#attempt)
      .then(
        () => (skipped.signal.aborted ? this.#attempt : this.connect()),
        () => this.#attempt,
      );
    this.#pause = { over, skip: (): void => skipped.abort() };
  }

  async #reconnected(): Promise<void> {
    // Unlike the pause's own timer, this one keeps the process alive.
    if (this.#pause) await endsWithin(BACK_OFF.longestMs + this.context.timeoutMs, this.#pause.over);
  }
}
