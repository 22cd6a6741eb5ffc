import { isKeelsonError, type Storage, storageKey } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";
import { isSameStint, type Line, type OpenRuns, type SessionId, type Stint } from "./open-runs.js";

export interface SweptLines {
  open: OpenRuns;
  presenceTtlMs: number;
  advance(line: Line): Promise<Line>;
  /** For a stint that this process is executing: resolves when it lets go. */
  outcomeOf(session: SessionId, stint: Stint): Promise<unknown> | undefined;
  reportTrouble(error: unknown): void;
}

const LINES_AT_ONCE = 16;

/** Looks through the open runs ten times in each presence period, for those that have lost their process or their job. */
export class Sweeper {
  readonly #storage: Storage;
  readonly #lines: SweptLines;
  readonly #periodMs: number;
  readonly #timer: NodeJS.Timeout;
  readonly #dropped = new Map<Stint, SessionId>();
  #sweeping: Promise<void> | undefined;
  #awayAt = -Infinity;
  #tickedAt = Date.now();
  #isStopped = false;

  constructor(storage: Storage, lines: SweptLines) {
    this.#storage = storage;
    this.#lines = lines;
    this.#periodMs = Math.ceil(lines.presenceTtlMs / 10);
    this.#timer = setInterval(() => this.#start(), this.#periodMs).unref();
  }

  /** When this process last stood still, or could not reach the storage. */
  get awayAt(): number {
    const isJustWoken = Date.now() - this.#tickedAt > this.#lines.presenceTtlMs / 2;
    return isJustWoken ? Date.now() : this.#awayAt;
  }

  /** An outage, or a pause of the whole machine, lets every presence lapse. The living need a moment to say so again. */
  get isJustAfterOutage(): boolean {
    return Date.now() - this.awayAt < this.#lines.presenceTtlMs / 2;
  }

  /** For a stint that this process let go of unfinished, which only this process can tell. */
  revisit(session: SessionId, stint: Stint): void {
    this.#dropped.set(stint, session);
  }

  /** It goes on watching the clock until `drained`, for the runs that are still here. */
  async stop(drained: Promise<unknown>): Promise<void> {
    this.#isStopped = true;
    await Promise.allSettled([this.#sweeping, drained]);
    clearInterval(this.#timer);
  }

  #start(): void {
    this.#awayAt = this.awayAt;
    this.#tickedAt = Date.now();
    if (this.#isStopped) return;
    this.#sweeping ??= this.#sweep()
      .catch(this.#noteFailure)
      .finally(() => (this.#sweeping = undefined));
  }

  /** One line's trouble, such as a record in a newer format, must not hold up the others. */
  async #sweep(): Promise<void> {
    const { open, advance } = this.#lines;
    for (const [stint, session] of this.#dropped) {
      const line = await open.read(session).then(advance).catch(this.#noteFailure);
      if (line?.stints.every((other) => !isSameStint(stint, other) || this.#lines.outcomeOf(line, other)))
        this.#dropped.delete(stint);
    }
    let turnAt: number | undefined;
    const batch: Line[] = [];
    const advanceBatch = (): Promise<unknown> =>
      Promise.all(batch.splice(0).map((line) => advance(line).catch(this.#noteFailure)));
    for await (const line of open.all(this.#noteFailure)) {
      if (line.stints.every((stint) => this.#lines.outcomeOf(line, stint))) continue;
      turnAt = await this.#holdTurn(turnAt);
      if (turnAt === undefined || this.#isStopped) return;
      if (batch.push(line) === LINES_AT_ONCE) await advanceBatch();
    }
    await advanceBatch();
  }

  /** One process sweeps at a time, however many there are and however long it takes. Gives when it last said so. */
  async #holdTurn(heldAt: number | undefined): Promise<number | undefined> {
    const now = Date.now();
    if (heldAt !== undefined && now - heldAt < this.#periodMs / 2) return heldAt;
    const options = {
      ifVersion: heldAt === undefined ? null : undefined,
      ttlMs: Math.ceil(this.#periodMs * 0.9),
    };
    const version = await this.#storage
      .put(storageKey("sweep"), { v: 1 }, options)
      .catch(ignoring("conflict"));
    return version === undefined ? undefined : now;
  }

  readonly #noteFailure = (error: unknown): undefined => {
    if (isKeelsonError(error, "storage_unavailable")) this.#awayAt = Date.now();
    else this.#lines.reportTrouble(error);
  };
}
