import { randomUUID } from "node:crypto";
import { KeelsonError, type Runnable } from "@keelson/contracts";
import { fingerprintOf, isRetired, namesakesOf } from "../namesakes.js";
import type { RunLog } from "./log/run-log.js";

/** What a run's log keeps of its Runnable, to tell it from another of the same name. */
export interface RunnableMark {
  fingerprint: string;
  process: string;
  /** Another had its name when the run began, and "alike" if it had its fingerprint too. */
  namesake?: "unlike" | "alike";
}

const PROCESS = randomUUID().slice(0, 8);
// A run that is never answered, or that ends in another process, must not hold its Runnable for ever.
const MAX_REMEMBERED = 10_000;

/** Finds the Runnable that a run began with, which its name alone may not say. */
export class RunnableFinder {
  readonly #started = new Map<string, Runnable>();

  /** `listed` is the one that the registry has under its name. */
  remember(log: RunLog, runnable: Runnable, listed: Runnable | undefined): RunnableMark {
    this.#started.set(log.key, runnable);
    if (this.#started.size > MAX_REMEMBERED)
      this.#started.delete(this.#started.keys().next().value as string);
    const fingerprint = fingerprintOf(runnable);
    const others = namesakesOf(listed ?? runnable).filter((other) => other !== runnable);
    const isAlike = others.some((other) => fingerprintOf(other) === fingerprint);
    return { fingerprint, process: PROCESS, namesake: isAlike ? "alike" : others[0] && "unlike" };
  }

  forget(log: RunLog): void {
    this.#started.delete(log.key);
  }

  /** Throws `conflict` rather than guess among several of one name. */
  find(log: RunLog, mark: RunnableMark | undefined, listed: Runnable | undefined): Runnable | undefined {
    const own = this.#started.get(log.key);
    if (own && !isRetired(own)) return own;
    if (!listed) return undefined;
    const namesakes = namesakesOf(listed);
    // A name that was only ever one agent's stays that agent's, through any change to its definition.
    if (namesakes.length === 1 && !mark?.namesake) return listed;

    const { fingerprint = fingerprintOf(listed), process, namesake } = mark ?? {};
    const alike = namesakes.filter((other) => fingerprintOf(other) === fingerprint);
    const isCertain = mark
      ? process === PROCESS || (alike.length === 1 && namesake !== "alike")
      : alike.length === namesakes.length;
    if (isCertain && alike.length > 0) return alike.at(-1);
    throw new KeelsonError(
      "conflict",
      `More than one ${listed.kind} has been named "${listed.name}", and the one that this run began with cannot be told. ` +
        "Give each a name of its own, or pass the right one as `runnable`.",
    );
  }
}
