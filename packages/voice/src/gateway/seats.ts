import { KeelsonError } from "@keelson/contracts";

/** A call's place under the caps, from before it connects until its turns are stored. */
export interface Seat {
  readonly holder: string;
  readonly controller: AbortController;
  readonly left: Promise<void>;
  leave(): void;
}

export class Seats {
  readonly #taken = new Set<Seat>();
  readonly #max: number;
  readonly #maxEach: number;
  #isClosed = false;

  constructor(max: number, maxEach: number) {
    this.#max = max;
    this.#maxEach = maxEach;
  }

  take(holder: string): Seat {
    if (this.#isClosed) throw new KeelsonError("overloaded", "The server is shutting down.");
    if (this.#taken.size >= this.#max)
      throw new KeelsonError("overloaded", `The limit of ${this.#max} calls at once is reached.`);
    if ([...this.#taken].filter((seat) => seat.holder === holder).length >= this.#maxEach)
      throw new KeelsonError("overloaded", `The limit of ${this.#maxEach} calls for one user is reached.`);
    let markLeft = (): void => {};
    const seat: Seat = {
      holder,
      controller: new AbortController(),
      left: new Promise((resolve) => (markLeft = resolve)),
      leave: (): void => {
        this.#taken.delete(seat);
        markLeft();
      },
    };
    this.#taken.add(seat);
    return seat;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const seats = [...this.#taken];
    for (const { controller } of seats)
      controller.abort(new KeelsonError("aborted", "The server is shutting down."));
    await Promise.all(seats.map(({ left }) => left));
  }
}
