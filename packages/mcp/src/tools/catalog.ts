import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, isObject, KeelsonError } from "@keelson/contracts";
import type { Connection } from "../connection.js";
import { describeFailure } from "../failures.js";
import type { ServerContext } from "../server-context.js";
import { endsWithin } from "../waiting.js";
import type { ToolDefinition } from "./definitions.js";

// Not every server announces a change, and an announcement can be lost.
const STALE_AFTER_MS = 60_000;
const REFRESH_WAIT_MS = 1000;
const REFRESH_GAP_MS = 100;

/** One server's usable tools, kept up to date. */
export class ToolCatalog {
  tools: readonly ToolDefinition[] = [];

  readonly #server: ServerContext;
  readonly #report: (error: KeelsonError) => void;
  #listing = "";
  #problems = new Set<string>();
  #askedAt = 0;
  #changed = false;
  #loads = 0;
  #refreshing: Connection | undefined;
  #wait: Promise<void> | undefined;

  constructor(server: ServerContext, report: (error: KeelsonError) => void) {
    this.#server = server;
    this.#report = report;
  }

  async load(connection: Connection): Promise<void> {
    const load = ++this.#loads;
    this.#changed = false;
    this.#askedAt = performance.now();
    const [listed, { toDefinition }] = await Promise.all([
      connection.listTools(),
      import("./definitions.js"),
    ]);
    const listing = JSON.stringify(listed);
    // A slow answer on an old connection must not replace a newer one.
    if (load === this.#loads && listing !== this.#listing) {
      this.#listing = listing;
      this.#accept(listed, toDefinition);
    }
  }

  /** A server that is still starting has no `connection` to ask yet. */
  changed(connection: Connection | undefined): void {
    this.#changed = true;
    if (connection) this.revalidate(connection);
  }

  /** Asks again if need be. An announced change is worth a short wait, and mere age is not. */
  revalidate(connection: Connection): Promise<void> | undefined {
    const announced = this.#changed;
    if (
      this.#refreshing !== connection &&
      (announced || performance.now() - this.#askedAt > STALE_AFTER_MS)
    ) {
      const refresh = this.#refresh(connection);
      if (announced) {
        this.#wait = endsWithin(REFRESH_WAIT_MS, refresh).then(() => {
          this.#wait = undefined;
        });
      }
    }
    return this.#wait;
  }

  async #refresh(connection: Connection): Promise<void> {
    const { name, secrets } = this.#server;
    this.#refreshing = connection;
    try {
      await this.load(connection);
      while (this.#changed && connection.isOpen) {
        await sleep(REFRESH_GAP_MS, undefined, { ref: false });
        if (connection.isOpen) await this.load(connection);
      }
    } catch (error) {
      // A lost connection is reported as that.
      if (!connection.isOpen) return;
      const reason = describeFailure(error, secrets);
      const message = `MCP server "${name}" could not list its tools again, so the last list stays. ${reason}`;
      this.#report(new KeelsonError("provider_unavailable", message));
    } finally {
      if (this.#refreshing === connection) this.#refreshing = undefined;
    }
  }

  #accept(listed: unknown[], toDefinition: (listed: unknown) => ToolDefinition): void {
    const { name: server, config, secrets } = this.#server;
    const tools = new Map<string, ToolDefinition>();
    const problems = new Map<string, KeelsonError["code"]>();
    const missing = new Set(config.tools);
    for (const entry of listed) {
      const name = isObject(entry) && typeof entry.name === "string" ? entry.name : "";
      if (config.tools && !config.tools.includes(name)) continue;
      missing.delete(name);
      try {
        if (!tools.has(name)) tools.set(name, toDefinition(entry));
      } catch (error) {
        problems.set(
          `Tool "${name}" of MCP server "${server}" is skipped: ${errorMessage(error)}`,
          "invalid_schema",
        );
      }
    }
    for (const name of missing) {
      problems.set(
        `MCP server "${server}" has no tool "${name}", which its \`tools\` names.`,
        "invalid_config",
      );
    }
    this.tools = [...tools.values()];
    for (const [problem, code] of problems) {
      if (!this.#problems.has(problem)) this.#report(new KeelsonError(code, secrets.redact(problem)));
    }
    this.#problems = new Set(problems.keys());
  }
}
