import type { Runnable } from "@keelson/contracts";
import { addNamesake, retire } from "./namesakes.js";

/** The Runnables that a server offers. Transports look here on every request, so a change is live at once. */
export class Registry {
  readonly #entries = new Map<string, Runnable>();
  readonly #everListed = new WeakSet<Runnable>();

  constructor(runnables: Iterable<Runnable> = []) {
    for (const runnable of runnables) this.add(runnable);
  }

  /** It is served in place of one of the same kind and name, whose runs still finish with that one. */
  add(runnable: Runnable): void {
    addNamesake(runnable, this.get(runnable.kind, runnable.name));
    this.#list(runnable);
  }

  /** Lists a new version of what has its kind and name. The runs that wait go on with it. */
  replace(runnable: Runnable): void {
    this.#retire(runnable.kind, runnable.name);
    // It may have been built over the old version in another registry.
    retire(runnable);
    addNamesake(runnable, undefined);
    this.#list(runnable);
  }

  /** Whether this very object is listed, or was until another took its place. */
  hasListed(runnable: Runnable): boolean {
    return this.#everListed.has(runnable);
  }

  get(kind: Runnable["kind"], name: string): Runnable | undefined {
    return this.#entries.get(`${kind}/${name}`);
  }

  remove(kind: Runnable["kind"], name: string): boolean {
    this.#retire(kind, name);
    return this.#entries.delete(`${kind}/${name}`);
  }

  /** In the order in which they were first added. */
  list(kind?: Runnable["kind"]): Runnable[] {
    return [...this.#entries.values()].filter((runnable) => kind === undefined || runnable.kind === kind);
  }

  clear(): void {
    for (const { kind, name } of this.list()) this.remove(kind, name);
  }

  #list(runnable: Runnable): void {
    this.#entries.set(`${runnable.kind}/${runnable.name}`, runnable);
    this.#everListed.add(runnable);
  }

  #retire(kind: Runnable["kind"], name: string): void {
    const listed = this.get(kind, name);
    if (listed) retire(listed);
  }
}

// Kept on the global object so that an app and a transport with separate copies of this package agree.
const DEFAULT_REGISTRY = Symbol.for("keelson.registry");
const shared = globalThis as { [DEFAULT_REGISTRY]?: Registry };
shared[DEFAULT_REGISTRY] ??= new Registry();

/** The registry that agents join, and that transports serve, unless they are given another. */
export const registry: Registry = shared[DEFAULT_REGISTRY];
