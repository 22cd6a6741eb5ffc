import { InMemoryStorage } from "@keelson/memory";
import { onTestFinished } from "vitest";
import { KeelsonError, Registry, Runs } from "../src/index.js";
import { gate } from "./fixtures.js";

export const TTL_MS = 300;

/**
 * Processes on one storage, each with the Runnables that `build` makes for it. One that is frozen gets no answer
 * from the storage until it thaws, which is all that the others can tell of a pause or a crash.
 */
export function cluster(build, options = {}) {
  const shared = new InMemoryStorage();
  const boot = (own = {}) => {
    let frozen: ReturnType<typeof gate> | undefined;
    let isDown = false;
    let appendsLeft = Infinity;
    let freezesAfter: ((...call: unknown[]) => boolean) | undefined;
    const freeze = () => {
      frozen ??= gate();
    };
    const call = async (name, args) => {
      await frozen?.opened;
      if (isDown) throw new KeelsonError("storage_unavailable", "The database is down.");
      const result = await shared[name](...args);
      if (freezesAfter?.(name, ...args)) freeze();
      if (name === "append" && --appendsLeft === 0) freeze();
      await frozen?.opened;
      return result;
    };
    const storage = new Proxy(
      {},
      { get: (_target, name) => shared[name] && ((...args) => call(name, args)) },
    );
    const registry = new Registry();
    const runnable = (own.build ?? build)({
      registry,
      memory: { storage, lockTtlMs: TTL_MS, recall: false },
    });
    const errors = [];
    const all = new Runs({
      storage,
      registry,
      presenceTtlMs: TTL_MS,
      onError: (error) => errors.push(error),
      ...options,
      ...own,
    });
    onTestFinished(() => {
      freeze();
      void all.close({ graceMs: 0 });
    });
    return {
      all,
      runs: all.for("u"),
      registry,
      runnable,
      errors,
      start: async (input = "go", more = {}) =>
        (await all.for("u").start(runnable, input, { sessionId: "s", ...more })).runId,
      history: () => runnable.history.read({ userId: "u", sessionId: "s" }),
      freeze,
      isFrozen: () => frozen !== undefined,
      freezeAfterAppends(count) {
        appendsLeft = count;
      },
      /** The call is made, and its reply held back. */
      freezeAfter(matches) {
        freezesAfter = matches;
      },
      setDown(down) {
        isDown = down;
      },
      thaw() {
        freezesAfter = undefined;
        frozen?.open();
        frozen = undefined;
      },
    };
  };
  return { boot, shared };
}

export async function until(events, matches) {
  for await (const event of events)
    if (typeof matches === "string" ? event.type === matches : matches(event)) return event;
  throw new Error("The event never came.");
}
