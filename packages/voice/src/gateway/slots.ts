import { KeelsonError } from "@keelson/contracts";

/** A call's slot under the caps, from before it connects until its turns are stored. */
export interface Slot {
  readonly holder: string;
  readonly controller: AbortController;
  readonly released: Promise<void>;
  release(): void;
}

export class Slots {
  readonly #taken = new Set<Slot>();
  readonly #max: number;
  readonly #maxEach: number;
  #isClosed = false;

  constructor(max: number, maxEach: number) {
    this.#max = max;
    this.#maxEach = maxEach;
  }

  take(holder: string): Slot {
    if (this.#isClosed) throw new KeelsonError("overloaded", "The server is shutting down.");
    if (this.#taken.size >= this.#max)
      throw new KeelsonError("overloaded", `The limit of ${this.#max} calls at once is reached.`);
    if ([...this.#taken].filter((slot) => slot.holder === holder).length >= this.#maxEach)
      throw new KeelsonError("overloaded", `The limit of ${this.#maxEach} calls for one user is reached.`);
    let markReleased = (): void => {};
    const slot: Slot = {
      holder,
      controller: new AbortController(),
      released: new Promise((resolve) => (markReleased = resolve)),
      release: (): void => {
        this.#taken.delete(slot);
        markReleased();
      },
    };
    this.#taken.add(slot);
    return slot;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const slots = [...this.#taken];
    for (const { controller } of slots)
      controller.abort(new KeelsonError("aborted", "The server is shutting down."));
    await Promise.all(slots.map(({ released }) => released));
  }
}
