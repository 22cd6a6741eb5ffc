import { StringDecoder } from "node:string_decoder";
import { abortError, errorMessage, type KeelsonError } from "@keelson/contracts";
import { parseJson } from "../json.js";
import type { Connection, Send } from "./endpoint.js";
import { badResponse, Failure, providerFailure } from "./failure.js";
import { networkFailure, toModelError } from "./model-error.js";

const MAX_REPLY_MEGABYTES = 256;
const DRAIN_MS = 1000;

function ignore(): void {}

/** One attempt at one request, under the caller's signal and the timeout. It must be closed. */
export class Exchange {
  isOpen = false;
  readonly #connection: Connection;
  readonly #key: string | undefined;
  readonly #caller: AbortSignal | undefined;
  readonly #controller = new AbortController();
  readonly #decoder = new StringDecoder();
  readonly #timer: NodeJS.Timeout;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #interrupt: (() => void) | undefined;
  #bytes = 0;
  #ended = false;
  #stopped = false;

  constructor(connection: Connection, key: string | undefined, signal: AbortSignal | undefined) {
    if (signal?.aborted) throw abortError(signal);
    this.#connection = connection;
    this.#key = key;
    this.#caller = signal;
    this.#timer = setTimeout(this.#stop, connection.timeoutMs).unref();
    signal?.addEventListener("abort", this.#stop);
  }

  // It does not count on the signal alone: a custom `fetch`, or a search for credentials, may ignore it.
  readonly #stop = (): void => {
    this.#stopped = true;
    this.#interrupt?.();
    this.#reader?.cancel().catch(ignore);
    this.#controller.abort();
  };

  /** Resolves once a reply with a good status has begun. */
  async open<Body>(send: Send<Body>, body: Body, stream: boolean): Promise<void> {
    const response = await new Promise<Response>((resolve, reject) => {
      this.#interrupt = reject;
      send(body, { key: this.#key, signal: this.#controller.signal, stream }).then(
        resolve,
        (error: unknown) => reject(networkFailure(error, this.#connection, "could not be made")),
      );
    });
    this.#reader = response.body?.getReader();
    this.isOpen = response.ok;
    if (response.ok) return;
    // The status tells enough when the body breaks off.
    const text = await this.text().catch(() => "");
    throw providerFailure(parseJson(text) ?? text, response);
  }

  /** The next piece of the body, or `undefined` at its end. */
  async read(): Promise<string | undefined> {
    let bytes: Uint8Array | undefined;
    try {
      bytes = (await this.#reader?.read())?.value;
    } catch (error) {
      throw networkFailure(error, this.#connection, "broke");
    }
    if (this.#stopped) throw this.#controller.signal.reason;
    if (!bytes) {
      this.#ended = true;
      return undefined;
    }
    this.#bytes += bytes.length;
    if (this.#bytes > MAX_REPLY_MEGABYTES * 1e6) {
      const problem = `its reply passed the limit of ${MAX_REPLY_MEGABYTES} MB`;
      throw new Failure("provider_bad_response", problem, { retryable: false });
    }
    return this.#decoder.write(bytes);
  }

  async text(): Promise<string> {
    let text = "";
    for (let piece = await this.read(); piece !== undefined; piece = await this.read()) text += piece;
    return text;
  }

  /** What to throw for anything that was caught during this exchange. */
  explain(error: unknown): KeelsonError {
    if (this.#caller?.aborted) return abortError(this.#caller);
    let failure: Failure;
    if (this.#stopped) {
      const problem = `it did not finish within ${this.#connection.timeoutMs} ms`;
      failure = new Failure("timeout", problem, { retryable: true });
    } else if (error instanceof Failure) failure = error;
    else failure = badResponse(`its reply has an unexpected shape (${errorMessage(error)})`);
    return toModelError(failure, this.#connection, this.#key);
  }

  /** After a `complete` reply the body gets a moment to end, so that its connection can be used again. */
  close(complete: boolean): void {
    clearTimeout(this.#timer);
    this.#caller?.removeEventListener("abort", this.#stop);
    if (this.#ended) return;
    if (complete) {
      const timer = setTimeout(this.#stop, DRAIN_MS).unref();
      this.text().then(() => clearTimeout(timer), ignore);
    } else this.#stop();
  }
}
