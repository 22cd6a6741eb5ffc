import type { DataLine } from "@keelson/memory";

const REPORT_EVERY_MS = 1000;

/** Counts what passes, and says so on standard error about once a second. */
export class Progress {
  records = 0;
  logs = 0;
  entries = 0;
  readonly #verb: string;
  #currentLog: string | undefined;
  #reportedAt = Date.now();

  constructor(verb: string) {
    this.#verb = verb;
  }

  count({ type, key }: DataLine): void {
    if (type === "record") this.records++;
    else {
      this.entries++;
      if (key !== this.#currentLog) this.logs++;
      this.#currentLog = key;
    }
    if (Date.now() - this.#reportedAt < REPORT_EVERY_MS) return;
    this.#reportedAt = Date.now();
    console.error(`${this.#verb}: ${this} so far`);
  }

  toString(): string {
    return `${this.records} records and ${this.entries} entries in ${this.logs} logs`;
  }
}
