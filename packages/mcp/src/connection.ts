import { createRequire } from "node:module";
import { abortError, isKeelsonError, KeelsonError, LONGEST_TIMER_MS } from "@keelson/contracts";
import {
  type CallToolResult,
  Client,
  type ElicitRequestFormParams,
  ProtocolError,
  SdkHttpError,
  SseError,
  StreamableHTTPClientTransport,
  type Tool,
  type Transport,
} from "@modelcontextprotocol/client";
import * as z from "zod";
import { codeOf, isAnswer, isTimeout, mayBeSse, speaksOnlyNewerProtocol } from "./client-errors.js";
import { describeFailure, NotDelivered } from "./failures.js";
import { createHttpTransport } from "./http/transport.js";
import { MESSAGE_TOO_LARGE } from "./message-limit.js";
import type { ServerContext } from "./server-context.js";
import { ChildTransport } from "./stdio/transport.js";
import type { ToolDefinition } from "./tools/definitions.js";
import { endsWithin } from "./waiting.js";

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };
const MAX_PAGES = 1000;
const GOODBYE_MS = 1000;

// The client's own schema refuses a whole page for one bad tool.
const pageSchema = z.looseObject({ tools: z.array(z.unknown()), nextCursor: z.string().nullish() });

export interface ConnectionEvents {
  onToolsChanged(): void;
  /** The connection takes no more calls. Those under way may still be answered. */
  onLost(reason: KeelsonError): void;
}

/** One session with a server. Its errors are free of secrets, so they have no `cause`. */
export class Connection {
  readonly #server: ServerContext;
  readonly #events: ConnectionEvents;
  readonly #calls = new Set<Promise<unknown>>();
  #client!: Client;
  #transport: Transport | undefined;
  #closing: Promise<void> | undefined;
  #isOpen = false;
  #sentTooMuch = false;

  constructor(server: ServerContext, events: ConnectionEvents) {
    this.#server = server;
    this.#events = events;
  }

  get isOpen(): boolean {
    return this.#isOpen && !this.#closing;
  }

  /** Has no deadline of its own: `close` ends it. */
  async open(): Promise<void> {
    const { type } = this.#server.config;
    try {
      await this.#handshake({ sse: type === "sse" });
    } catch (error) {
      if (speaksOnlyNewerProtocol(error)) await this.#handshake({ negotiate: true });
      else if (type === "sse" || !mayBeSse(error)) throw error;
      else {
        await this.#handshake({ sse: true }).catch((second) => {
          const message = `${this.#reason(error)} As an SSE server: ${this.#reason(second)}`;
          throw new KeelsonError(codeOf(second, "provider_unavailable"), message);
        });
      }
    }
    this.#isOpen = true;
    void this.#client.autoOpenedSubscription?.closed.then(() => this.#lose("It stopped sending changes."));
  }

  async listTools(): Promise<unknown[]> {
    if (!this.#client.getServerCapabilities()?.tools) return [];
    const tools: unknown[] = [];
    const seen = new Set<string>();
    const options = { timeout: this.#server.timeoutMs };
    for (let cursor: string | undefined, pages = 1; ; pages++) {
      const request = { method: "tools/list", params: cursor === undefined ? {} : { cursor } };
      const page = await this.#client.request(request, pageSchema, options).catch((error) => {
        if (!isAnswer(error)) this.#lose(error);
        throw error;
      });
      tools.push(...page.tools);
      if (!page.nextCursor) return tools;
      cursor = page.nextCursor;
      if (seen.has(cursor) || pages >= MAX_PAGES) throw new Error("The pages of its tool list never end.");
      seen.add(cursor);
    }
  }

  /** Throws `NotDelivered` if it is safe to make the call again. */
  async call(
    tool: ToolDefinition,
    args: Record<string, unknown>,
    signal: AbortSignal,
  ): Promise<CallToolResult> {
    const { name, config } = this.#server;
    // Without `outputSchema`: a result that strays from it still tells the model what happened.
    const toolDefinition = { name: tool.name, inputSchema: tool.jsonSchema } as Tool;
    const options = { signal, toolDefinition, timeout: config.timeout ?? LONGEST_TIMER_MS };
    const call = this.#client.callTool({ name: tool.name, arguments: args }, options);
    this.#calls.add(call);
    try {
      return await call;
    } catch (error) {
      if (signal.aborted) throw abortError(signal);
      const failed = `Tool "${tool.name}" of MCP server "${name}"`;
      const unknown = "Its outcome is unknown.";
      if (isTimeout(error)) {
        throw new KeelsonError("timeout", `${failed} timed out after ${config.timeout} ms. ${unknown}`);
      }
      if (error instanceof ProtocolError ? isAnswer(error) : isKeelsonError(error)) {
        throw new KeelsonError(
          codeOf(error, "provider_rejected"),
          `${failed} failed: ${this.#reason(error)}`,
        );
      }
      if (!isAnswer(error)) this.#lose(error);
      if (error instanceof NotDelivered) throw error;
      const reason =
        this.#closing && this.#server.closed.aborted ? "The client was closed." : this.#reason(error);
      throw new KeelsonError("interrupted", `${failed} gave no result: ${reason} ${unknown}`);
    } finally {
      this.#calls.delete(call);
    }
  }

  /** For the app's own log: with a child's last output, which a model is never shown. */
  async explain(error: unknown): Promise<KeelsonError> {
    if (this.#transport instanceof ChildTransport) await this.#transport.lastWords();
    return this.#explain(error);
  }

  /** Closes once the calls under way have ended. */
  async retire(): Promise<void> {
    await Promise.allSettled(this.#calls);
    await this.close();
  }

  close(): Promise<void> {
    // Deferred, so that the transport's `onclose` finds it set.
    this.#closing ??= Promise.resolve().then(async () => {
      const transport = this.#transport;
      if (transport instanceof StreamableHTTPClientTransport) {
        await endsWithin(GOODBYE_MS, transport.terminateSession());
      }
      await transport?.close();
    });
    return this.#closing;
  }

  async #handshake({ sse = false, negotiate = false }): Promise<void> {
    const { config, secrets } = this.#server;
    await this.#transport?.close();
    if (this.#closing) throw new Error("The client was closed.");
    this.#transport =
      config.type === "stdio"
        ? new ChildTransport(config, secrets)
        : createHttpTransport(this.#server, config, { sse, onTooLarge: (): void => this.#cutOff() });
    this.#client = this.#createClient(negotiate);
    await this.#client.connect(this.#transport, { timeout: LONGEST_TIMER_MS });
  }

  #createClient(negotiate: boolean): Client {
    const { name, options } = this.#server;
    const onChanged = (): void => this.#events.onToolsChanged();
    const client = new Client(
      { name: "keelson", version },
      {
        capabilities: options.onElicitation ? { elicitation: { form: { applyDefaults: true } } } : {},
        listChanged: { tools: { autoRefresh: false, debounceMs: 0, onChanged } },
        versionNegotiation: { mode: negotiate ? "auto" : "legacy" },
        logger: {},
      },
    );
    // Also for a server that sends these without having said that it would.
    client.setNotificationHandler("notifications/tools/list_changed", onChanged);
    const { onElicitation } = options;
    if (onElicitation) {
      client.setRequestHandler("elicitation/create", ({ params }, { mcpReq }) =>
        onElicitation(params as ElicitRequestFormParams, { server: name, signal: mcpReq.signal }),
      );
    }
    client.onclose = (): void => this.#lose("It closed the connection.");
    client.onerror = (error): void => {
      // The client has no code for having given up on a stream.
      if (error.message.startsWith("Maximum reconnection attempts")) this.#lose("Its event stream broke.");
      if (!(error instanceof SseError) || !this.#isOpen) return;
      // An SSE session and its replies live and die with the one stream.
      this.#lose("Its event stream broke.");
      void this.close();
    };
    return client;
  }

  /** Ends the session, in which the client would resume the stream and be sent the same message again. */
  #cutOff(): void {
    this.#sentTooMuch = true;
    this.#lose(MESSAGE_TOO_LARGE);
    void this.close();
  }

  #lose(error: unknown): void {
    if (!this.isOpen) return;
    this.#isOpen = false;
    this.#events.onLost(this.#explain(error));
  }

  #explain(error: unknown): KeelsonError {
    const output = this.#transport instanceof ChildTransport && this.#transport.lastOutput;
    const message = this.#reason(error) + (output ? ` Its last output:\n${output}` : "");
    return new KeelsonError(
      this.#sentTooMuch ? "limit_exceeded" : codeOf(error, "provider_unavailable"),
      message,
    );
  }

  #reason(error: unknown): string {
    if (this.#sentTooMuch) return MESSAGE_TOO_LARGE;
    const ending = this.#transport instanceof ChildTransport && this.#transport.ending;
    const status = error instanceof SdkHttpError ? `It answered ${error.status}. ` : "";
    return ending || status + describeFailure(error, this.#server.secrets);
  }
}
