import { KeelsonError, type Runnable } from "@keelson/contracts";
import { fingerprintOf, isRetired, namesakesOf } from "../namesakes.js";
import type { RunLog } from "./log/run-log.js";

/** What a run's log keeps of its Runnable, to tell it from another of the same name. */
export interface RunnableMark {
  fingerprint: string;
  /** Another had its name when the run began, and "alike" if it had its fingerprint too. */
  namesake?: "unlike" | "alike";
}

// A run that is never answered, or that ends in another process, must not hold its Runnable for ever.
const MAX_REMEMBERED = 10_000;

// For the whole process, since an app may make a `Runs` for each request.
const started = new Map<string, { runnable: Runnable; finder: RunnableFinder }>();

/** Finds the Runnable that a run began with, which its name alone may not say. */
export class RunnableFinder {
  /** `listed` is the one that the registry has under its name. */
  remember(log: RunLog, runnable: Runnable, listed: Runnable | undefined): RunnableMark {
    started.set(log.key, { runnable, finder: this });
    if (started.size > MAX_REMEMBERED) started.delete(started.keys().next().value as string);
    const fingerprint = fingerprintOf(runnable);
    const others = namesakesOf(listed ?? runnable).filter((other) => other !== runnable);
    const isAlike = others.some((other) => fingerprintOf(other) === fingerprint);
    return { fingerprint, namesake: isAlike ? "alike" : others[0] && "unlike" };
  }

  forget(log: RunLog): void {
    started.delete(log.key);
  }

  /** Throws `conflict` rather than guess among several of one name. */
  find(log: RunLog, mark: RunnableMark | undefined, listed: Runnable | undefined): Runnable | undefined {
    const { runnable: own, finder } = started.get(log.key) ?? {};
    const namesakes = listed ? namesakesOf(listed) : [];
    // Another `Runs` with a registry of its own stands for another process.
    if (own && !isRetired(own) && (finder === this || namesakes.includes(own))) return own;
    // A name that was only ever one agent's stays that agent's, through any change to its definition.
    if (!listed || (namesakes.length === 1 && !mark?.namesake)) return listed;

    const alike = namesakes.filter((other) => fingerprintOf(other) === mark?.fingerprint);
    if (alike.length === 1 && mark?.namesake !== "alike") return alike[0];
    throw new KeelsonError(
      "conflict",
      `More than one ${listed.kind} has been named "${listed.name}", and the one that this run began with cannot be told. ` +
        "Give each a name of its own, or pass the right one as `runnable`.",
    );
  }
}
