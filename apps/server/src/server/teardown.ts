/** What must be ended, newest first. */
export class Teardown {
  readonly #steps: (() => unknown)[] = [];
  #done: Promise<void> | undefined;

  add(step: () => unknown): void {
    this.#steps.unshift(step);
  }

  /** Runs the steps once. One that fails does not keep the rest from running. */
  run(): Promise<void> {
    this.#done ??= this.#steps.reduce<Promise<void>>(
      (before, step) => before.finally(step),
      Promise.resolve(),
    );
    return this.#done;
  }
}
