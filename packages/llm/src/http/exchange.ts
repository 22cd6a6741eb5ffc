import { StringDecoder } from "node:string_decoder";
import { abortError, errorMessage, type KeelsonError, parseJson } from "@keelson/contracts";
import type { Compose, Connection } from "./endpoint.js";
import { badResponse, Failure, providerFailure } from "./failure.js";
import { networkFailure, toModelError } from "./model-error.js";
import type { ReplyHead, Transfer } from "./transfer.js";

const MAX_REPLY_MEGABYTES = 256;
const DRAIN_MS = 1000;

function ignore(): void {}

/** One attempt at one request, under the caller's signal and the timeout. It must be closed. */
export class Exchange {
  isOpen = false;
  readonly #connection: Connection;
  readonly #key: string | undefined;
  readonly #caller: AbortSignal | undefined;
  readonly #decoder = new StringDecoder();
  readonly #timer: NodeJS.Timeout;
  #transfer: Transfer | undefined;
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

  // It does not wait for a custom `fetch`, or a search for credentials, that goes on regardless.
  readonly #stop = (): void => {
    this.#stopped = true;
    this.#interrupt?.();
    this.#transfer?.cancel();
  };

  /** Resolves once a reply with a good status has begun. */
  async open<Body>(compose: Compose<Body>, body: Body, stream: boolean): Promise<void> {
    const response = await new Promise<ReplyHead>((resolve, reject) => {
      this.#interrupt = reject;
      compose(body, { key: this.#key, stream })
        .then((request) => {
          if (!this.#stopped) this.#transfer = this.#connection.transfer(request);
          return this.#transfer?.head.then(resolve);
        })
        .catch((error: unknown) => reject(networkFailure(error, this.#connection, "could not be made")));
    });
    this.isOpen = response.status >= 200 && response.status < 300;
    if (this.isOpen) return;
    // The status tells enough when the body breaks off.
    const text = await this.text().catch(() => "");
    throw providerFailure(parseJson(text) ?? text, response);
  }

  /** The next piece of the body, or `undefined` at its end. */
  async read(): Promise<string | undefined> {
    let bytes: Uint8Array | undefined;
    try {
      bytes = await this.#transfer?.read();
    } catch (error) {
      throw networkFailure(error, this.#connection, "broke");
    }
    if (this.#stopped) throw new Error("The exchange was stopped.");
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
