import {
  createRedactor,
  type ErrorCode,
  errorMessage,
  isKeelsonError,
  KeelsonError,
  ModelError,
  unlessAborted,
} from "@keelson/contracts";
import type { WebSocket } from "ws";
import type { CallSetup } from "./provider.js";

const PING_INTERVAL_MS = 20_000;
const CLOSE_WAIT_MS = 1000;

const CAUSES: [RegExp, ErrorCode][] = [
  [/response: 40[13]|api[ _]key|permission|unauthenticated/i, "provider_auth"],
  [/quota|billing/i, "provider_quota"],
  [/response: 429|rate[ _]limit|resource[ _]exhausted/i, "provider_rate_limit"],
  [/response: 4\d\d|invalid|code 100[78]/i, "provider_rejected"],
];

/** What both providers need around their SDK's socket: errors without the key, and one certain end. */
export class ProviderSocket {
  readonly #provider: string;
  readonly #key: string;
  readonly #setup: CallSetup;
  #socket: WebSocket | undefined;
  #refuse: ((error: KeelsonError) => void) | undefined;
  #isClosed = false;

  constructor(provider: string, key: string, setup: CallSetup) {
    this.#provider = provider;
    this.#key = key;
    this.#setup = setup;
  }

  get bufferedBytes(): number {
    return this.#socket?.bufferedAmount ?? 0;
  }

  /** Neither SDK rejects when the service hangs up during the setup. */
  async open<Result>(handshake: () => Promise<Result>): Promise<Result> {
    try {
      return await unlessAborted(
        this.#setup.signal,
        () =>
          new Promise<Result>((resolve, reject) => {
            this.#refuse = reject;
            handshake().then(resolve, reject);
          }),
      );
    } catch (error) {
      this.close();
      throw isKeelsonError(error) ? error : this.error(errorMessage(error));
    } finally {
      this.#refuse = undefined;
    }
  }

  watch(socket: WebSocket): void {
    this.#socket = socket;
    let isAlive = true;
    const alive = (): void => {
      isAlive = true;
    };
    // A connection that the network has lost never closes by itself.
    const timer = setInterval(() => {
      if (!isAlive) this.fail(this.error("the connection went silent."));
      else if (socket.readyState === socket.OPEN) socket.ping();
      isAlive = false;
    }, PING_INTERVAL_MS).unref();
    socket
      .on("pong", alive)
      .on("message", alive)
      .on("error", (error) => this.fail(this.error(errorMessage(error))))
      .on("close", (code, reason) => {
        clearInterval(timer);
        this.fail(this.error(`the connection closed with code ${code}. ${reason}`.trim()));
      });
  }

  /** It has no cause, because an SDK's error may hold the key. */
  error(text: string, code?: ErrorCode): KeelsonError {
    const masked = createRedactor([this.#key], { mask: "[key]", insideWords: true })(text);
    const found = code ?? CAUSES.find(([pattern]) => pattern.test(masked))?.[1] ?? "provider_unavailable";
    const retryable = found === "provider_unavailable" || found === "provider_rate_limit";
    const provider = this.#provider;
    return new ModelError(found, `Voice provider ${provider}: ${masked.slice(0, 1000)}`, {
      provider,
      retryable,
    });
  }

  /** An error that a call survives, and a setup does not. */
  report(error: KeelsonError): void {
    if (this.#refuse) this.fail(error);
    else this.#setup.emit({ type: "error", error });
  }

  /** A throw in a socket's listener would end the process. */
  receive(read: () => void): void {
    if (this.#isClosed) return;
    try {
      read();
    } catch {
      this.fail(this.error("it sent an event that cannot be read.", "provider_bad_response"));
    }
  }

  fail(error: KeelsonError): void {
    if (this.#isClosed) return;
    this.close();
    this.#refuse?.(error);
    this.#setup.emit({ type: "closed", error });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#socket?.close(1000);
    setTimeout(() => this.#socket?.terminate(), CLOSE_WAIT_MS).unref();
  }
}

export function checkKey(given: string | undefined, variable: string): string {
  const key = given?.trim();
  if (!key)
    throw new KeelsonError(
      "missing_api_key",
      `The voice provider needs a key. Set ${variable}, or pass apiKey.`,
    );
  // It goes into a header or, unescaped, into a URL.
  if (/[^!-~]|[#&]/.test(key))
    throw new KeelsonError("invalid_input", "The API key has a space or another character that no key has.");
  return key;
}

export function checkModel(factory: string, modelId: string): void {
  if (typeof modelId !== "string" || !modelId.trim())
    throw new KeelsonError("invalid_config", `${factory} takes a model's name, and then its options.`);
}
