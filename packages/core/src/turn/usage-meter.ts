import { type RunEvent, sumUsage, type Usage } from "@keelson/contracts";

/** Adds up a run's tokens from its events, so that a resumed run counts what came before. */
export class UsageMeter {
  #own = sumUsage();
  readonly #children = new Map<string, Usage>();

  get total(): Usage {
    return sumUsage(this.#own, ...this.#children.values());
  }

  add(usage: Usage): void {
    this.#own = sumUsage(this.#own, usage);
  }

  observe(outer: RunEvent): void {
    if (outer.type === "step.completed") this.add(outer.usage);
    if (outer.type !== "child.event") return;
    const { path, event } = outer;
    const [key = ""] = path;
    // A child's total replaces the count of its steps, which is all that one who fails has.
    if (event.type === "run.completed" && path.length === 1) this.#children.set(key, event.usage);
    if (event.type === "step.completed")
      this.#children.set(key, sumUsage(this.#children.get(key) ?? sumUsage(), event.usage));
  }
}
