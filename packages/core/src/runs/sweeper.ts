import { isKeelsonError, type Storage, storageKey } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import { isSameStint, type Line, type OpenRuns, type SessionId, type Stint } from "./open-runs.js";

export interface LineKeeper {
  /** Whether this process is executing all of a line's runs, which then need no look. */
  isAllHere(line: Line): boolean;
  advance(line: Line): Promise<Line>;
}

const LINES_AT_ONCE = 16;

/** Looks through the open runs ten times in each presence period, for those that have lost their process or their job. */
export class Sweeper {
  readonly #storage: Storage;
  readonly #open: OpenRuns;
  readonly #presenceTtlMs: number;
  readonly #keeper: LineKeeper;
  readonly #timer: NodeJS.Timeout;
  readonly #dropped = new Map<Stint, SessionId>();
  #sweeping: Promise<void> | undefined;
  #outageAt = -Infinity;
  #tickedAt = Date.now();
  #isStopped = false;

  constructor(storage: Storage, open: OpenRuns, presenceTtlMs: number, keeper: LineKeeper) {
    this.#storage = storage;
    this.#open = open;
    this.#presenceTtlMs = presenceTtlMs;
    this.#keeper = keeper;
    this.#timer = setInterval(() => this.#start(), this.#periodMs).unref();
  }

  /** An outage lets every presence lapse, so processes that are alive need a moment to say so again. */
  get isJustAfterOutage(): boolean {
    return Date.now() - this.#outageAt < this.#presenceTtlMs / 2;
  }

  get #periodMs(): number {
    return Math.ceil(this.#presenceTtlMs / 10);
  }

  /** For a stint that this process let go of unfinished, which only this process can tell. */
  revisit(session: SessionId, stint: Stint): void {
    this.#dropped.set(stint, session);
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearInterval(this.#timer);
    await this.#sweeping;
  }

  #start(): void {
    // If this process has stood still, so may the whole machine.
    if (Date.now() - this.#tickedAt > this.#presenceTtlMs / 2) this.#outageAt = Date.now();
    this.#tickedAt = Date.now();
    this.#sweeping ??= this.#sweep()
      .catch((error: unknown) => this.#noteFailure(error))
      .finally(() => (this.#sweeping = undefined));
  }

  async #sweep(): Promise<void> {
    for (const [stint, session] of this.#dropped) {
      const line = await this.#advance(await this.#open.read(session));
      const own = line.stints.filter((other) => isSameStint(stint, other));
      if (this.#keeper.isAllHere({ ...line, stints: own })) this.#dropped.delete(stint);
    }
    let isOurTurn = false;
    const batch: Line[] = [];
    const advanceBatch = (): Promise<unknown> =>
      Promise.all(batch.splice(0).map((line) => this.#advance(line)));
    for await (const line of this.#open.all()) {
      if (this.#keeper.isAllHere(line)) continue;
      isOurTurn ||= await this.#takeTurn();
      if (!isOurTurn || this.#isStopped) return;
      if (batch.push(line) === LINES_AT_ONCE) await advanceBatch();
    }
    await advanceBatch();
  }

  /** One line's trouble, such as a log in a newer format, must not hold up the others. */
  #advance(line: Line): Promise<Line> {
    return this.#keeper.advance(line).catch((error: unknown) => {
      this.#noteFailure(error);
      return line;
    });
  }

  /** One process sweeps in each period, however many there are. */
  async #takeTurn(): Promise<boolean> {
    const options = { ifVersion: null, ttlMs: Math.ceil(this.#periodMs * 0.9) };
    return (
      (await this.#storage.put(storageKey("sweep"), { v: 1 }, options).catch(ignoring("conflict"))) !==
      undefined
    );
  }

  #noteFailure(error: unknown): void {
    if (isKeelsonError(error, "storage_unavailable")) this.#outageAt = Date.now();
  }
}
