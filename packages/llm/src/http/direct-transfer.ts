import type { Unzip } from "node:zlib";
import { fetchTransfer, type HttpRequest, type ReplyHead, type Transfer } from "./transfer.js";

interface Dispatcher {
  dispatch(options: object, handler: DirectTransfer): unknown;
}

interface Waiter<Value> {
  resolve(value: Value): void;
  reject(error: unknown): void;
}

// Where Node's `fetch` and the undici package both keep the agent that they use.
const GLOBAL_DISPATCHER = Symbol.for("undici.globalDispatcher.1");
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_UNREAD_BYTES = 64 * 1024;

let nodeFetch: unknown;

/**
 * Most of the CPU of a model call goes on `fetch` and its web streams. So a request goes straight to the
 * dispatcher beneath them, which is what holds the connection pool, the proxy and the certificates. If a
 * program has put another `fetch` in the place of Node's, that one is used.
 */
export function defaultTransfer(request: HttpRequest): Transfer {
  if (fetch !== nodeFetch && String(fetch).includes("internal/deps/undici")) nodeFetch = fetch;
  const dispatcher = (globalThis as { [GLOBAL_DISPATCHER]?: Dispatcher })[GLOBAL_DISPATCHER];
  return fetch === nodeFetch && dispatcher
    ? new DirectTransfer(dispatcher, request)
    : fetchTransfer(fetch, request);
}

/** Its `on…` methods are those of an undici handler. */
class DirectTransfer implements Transfer {
  readonly head: Promise<ReplyHead>;
  readonly #request: HttpRequest;
  #begun!: Waiter<ReplyHead | Promise<ReplyHead>>;
  #reader: Waiter<Uint8Array | undefined> | undefined;
  #unread: Buffer[] = [];
  #unreadBytes = 0;
  #outcome: { error?: unknown } | undefined;
  #abort: ((reason: unknown) => void) | undefined;
  #resume: (() => void) | undefined;
  #redirected: Transfer | undefined;
  #unzip: Unzip | undefined;

  constructor(dispatcher: Dispatcher, request: HttpRequest) {
    this.#request = request;
    this.head = new Promise((resolve, reject) => {
      this.#begun = { resolve, reject };
    });
    const { origin, pathname, search } = new URL(request.url);
    const headers: Record<string, string> = {};
    for (const [name, value] of request.headers) headers[name] = value;
    try {
      dispatcher.dispatch(
        { origin, path: pathname + search, method: "POST", headers, body: request.body },
        this,
      );
    } catch (error) {
      this.onError(error);
    }
  }

  read(): Promise<Uint8Array | undefined> {
    if (this.#redirected) return this.#redirected.read();
    return new Promise((resolve, reject) => {
      this.#reader = { resolve, reject };
      this.#deliver();
    });
  }

  cancel(): void {
    this.#redirected?.cancel();
    this.#unzip?.destroy();
    if (this.#outcome) return;
    const reason = new Error("The request was canceled.");
    this.onError(reason);
    this.#abort?.(reason);
  }

  onConnect(abort: (reason: unknown) => void): void {
    this.#abort = abort;
    if (this.#outcome) abort(this.#outcome.error);
  }

  onHeaders(status: number, raw: Buffer[], resume: () => void, statusText: string): boolean {
    if (status < 200) return true;
    this.#resume = resume;
    if (REDIRECTS.includes(status)) {
      // Rare, and full of rules about methods and credentials. `fetch` meets the same redirect, and follows it.
      this.#redirected = fetchTransfer(fetch, this.#request);
      this.#begun.resolve(this.#redirected.head);
      return true;
    }
    if (isCompressed(raw)) this.#startUnzipping();
    this.#begun.resolve(new LazyHead(status, statusText, raw));
    return true;
  }

  onData(bytes: Buffer): boolean {
    if (this.#redirected) return true;
    if (!this.#unzip) return this.#take(bytes);
    this.#unzip.write(bytes);
    return true;
  }

  onComplete(): void {
    if (this.#unzip) this.#unzip.end();
    else this.#end({});
  }

  onError(error: unknown): void {
    this.#begun.reject(error);
    this.#end({ error });
  }

  /** No compression is asked for, and some gateways use it regardless. */
  #startUnzipping(): void {
    this.#unzip = process
      .getBuiltinModule("node:zlib")
      .createUnzip()
      .on("data", (bytes: Buffer) => this.#take(bytes))
      .on("end", () => this.#end({}))
      .on("error", (error) => {
        this.onError(error);
        this.#abort?.(error);
      });
  }

  /** Returns false to pause the socket, until the reader has caught up. */
  #take(bytes: Buffer): boolean {
    // All that arrives at once is delivered at once.
    if (this.#unread.push(bytes) === 1) queueMicrotask(() => this.#deliver());
    this.#unreadBytes += bytes.length;
    return this.#unreadBytes < MAX_UNREAD_BYTES;
  }

  #end(outcome: { error?: unknown }): void {
    this.#outcome ??= outcome;
    this.#deliver();
  }

  #deliver(): void {
    const [reader, unread, outcome] = [this.#reader, this.#unread, this.#outcome];
    if (!reader || (unread.length === 0 && !outcome)) return;
    const wasPaused = this.#unreadBytes >= MAX_UNREAD_BYTES;
    this.#reader = undefined;
    this.#unread = [];
    this.#unreadBytes = 0;
    if (unread.length > 0) reader.resolve(unread.length === 1 ? unread[0] : Buffer.concat(unread));
    else if (outcome && "error" in outcome) reader.reject(outcome.error);
    else reader.resolve(undefined);
    if (wasPaused && !outcome) this.#resume?.();
  }
}

/** Only a refusal's headers are ever read. */
class LazyHead implements ReplyHead {
  readonly status: number;
  readonly statusText: string;
  readonly #raw: readonly Buffer[];

  constructor(status: number, statusText: string, raw: readonly Buffer[]) {
    this.status = status;
    this.statusText = statusText;
    this.#raw = raw;
  }

  get headers(): Headers {
    const texts = this.#raw.map((field) => field.toString("latin1"));
    return new Headers(
      texts.flatMap((name, index): [string, string][] => (index % 2 ? [] : [[name, texts[index + 1] ?? ""]])),
    );
  }
}

function isCompressed(raw: readonly Buffer[]): boolean {
  const header = "content-encoding";
  return raw.some(
    (field, index) =>
      index % 2 === 0 &&
      field.length === header.length &&
      field.toString().toLowerCase() === header &&
      /gzip|deflate/i.test(String(raw[index + 1])),
  );
}
