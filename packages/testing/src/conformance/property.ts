import { errorMessage } from "@keelson/contracts";
import type { Arbitrary } from "fast-check";
import { ensure } from "./assertions.js";

export type FastCheck = typeof import("fast-check");

/**
 * Plays random lists of steps, and on a failure reports the shortest list that still fails. Each play
 * gets its own `scope` to put in its keys, which is far quicker than opening new data.
 */
export async function checkRandomSteps<Step>(
  seed: number,
  step: (fc: FastCheck) => Arbitrary<Step>,
  play: (steps: Step[], scope: string) => Promise<void>,
): Promise<void> {
  // Loaded here, so that a test that needs only the scripted model does not pay for it.
  const fc = await import("fast-check");
  let plays = 0;
  const steps = fc.array(step(fc), { maxLength: 60, size: "max" });
  const property = fc.asyncProperty(steps, (list) => play(list, `${plays++}/`));
  const { failed, counterexample, errorInstance } = await fc.check(property, { seed, numRuns: 25 });
  const shown = counterexample?.[0].map((each) => `\n  ${JSON.stringify(each)}`).join("");
  ensure(!failed, `${errorMessage(errorInstance)}\nWith seed ${seed}, after these steps:${shown}`);
}
