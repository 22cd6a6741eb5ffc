import { connect } from "node:net";
import pg, { type Pool, type PoolClient } from "pg";
import type { Settings } from "./options.js";

/** Every column must be of type text, or be cast to it. Statements are never named, which suits a pooler. */
export type Query = <Row>(text: string, ...values: unknown[]) => Promise<Row[]>;

// Stands in for the parsers that the application may have set. A pool in binary mode gives text as a Buffer.
const AS_TEXT = { getTypeParser: (): ((value: unknown) => string) => String };
const CANCEL_REQUEST = 80877102;
const CANCEL_PATIENCE_MS = 1000;

function ignore(): void {}

/**
 * pg leaves the socket open when it gives up a login itself, such as for want of a password.
 * Only a pool uses this class, and it always passes a callback.
 */
class TidyClient extends pg.Client {
  override connect(): Promise<never>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<never> | undefined {
    super.connect((error: Error) => {
      if (error) this.connection.stream.destroy();
      callback?.(error);
    });
    return undefined;
  }
}

/** Lends out a pool's connections, each for a limited time. */
export class Sessions {
  readonly #pool: Pool;
  readonly #ownsPool: boolean;
  readonly #timeoutMs: number;

  constructor({ source, maxConnections, timeoutMs }: Settings) {
    this.#timeoutMs = timeoutMs;
    this.#ownsPool = typeof source === "string";
    this.#pool =
      typeof source === "string"
        ? new pg.Pool({
            Client: TidyClient,
            connectionString: source,
            max: maxConnections,
            connectionTimeoutMillis: timeoutMs,
            keepAlive: true,
            allowExitOnIdle: true,
            fallback_application_name: "keelson",
          })
        : source;
    // A restart fails every idle connection, and with no listener that would end the process.
    if (!this.#pool.listeners("error").includes(ignore)) this.#pool.on("error", ignore);
  }

  /** A connection on which `work` failed is closed, and so is any transaction that it left open. */
  async run<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    let isLate = false;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        isLate = true;
        reject(new Error(`no answer in ${this.#timeoutMs} ms`));
      }, this.#timeoutMs);
    });
    try {
      const connecting = this.#pool.connect();
      const client = await Promise.race([connecting, deadline]).catch((error: unknown) => {
        connecting.then((late) => late.release(), ignore);
        throw error;
      });
      client.on("error", ignore);
      const query: Query = async (text, ...values) =>
        isLate ? deadline : (await client.query({ text, values, types: AS_TEXT })).rows;
      try {
        const result = await Promise.race([work(query), deadline]);
        client.off("error", ignore).release();
        return result;
      } catch (error) {
        if (isLate) cancel(client, () => client.release(true));
        else client.release(true);
        throw error;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    if (this.#ownsPool) await this.#pool.end();
  }
}

/** A server does not notice a closed connection while it waits for a lock, and would still do the write. */
function cancel(client: PoolClient, done: () => void): void {
  const { host, port, processID, secretKey } = client as unknown as pg.Client & Record<string, unknown>;
  if (typeof processID !== "number" || typeof secretKey !== "number") {
    done();
    return;
  }
  const request = Buffer.alloc(16);
  for (const [index, field] of [request.length, CANCEL_REQUEST, processID, secretKey].entries()) {
    request.writeInt32BE(field, index * 4);
  }
  const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  socket.setTimeout(CANCEL_PATIENCE_MS, () => socket.destroy());
  socket.on("error", ignore).on("close", done).resume().write(request);
}
