import type { Rule } from "./checker.js";
import type { Scenario } from "./plan.js";

export const FULL: Scenario = {
  seed: 1,
  runs: 1000,
  faults: { kill: 25, pause: 12, "long pause": 13, shutdown: 4, postgres: 2, "long postgres": 1, redis: 3 },
  gapMs: 4000,
  limitMs: 1_500_000,
};

/** Times recovery from one fault, which in the full scenario is nearly always overtaken by the next. */
export const SINGLE_FAULTS: Scenario = {
  seed: 1,
  runs: 120,
  faults: { kill: 4, "long pause": 2 },
  gapMs: 13_000,
  isOneAtATime: true,
  limitMs: 400_000,
};

export const SHORT: Scenario = {
  seed: 1,
  runs: 60,
  faults: { kill: 2, pause: 1, "long pause": 1, shutdown: 1, postgres: 1, redis: 1 },
  gapMs: 1200,
  afterMs: 2000,
  limitMs: 150_000,
};

/** Each lacks one safeguard, and must break one of these rules. */
export const BROKEN: readonly { scenario: Scenario; breaks: Rule[] }[] = [
  {
    scenario: { ...SHORT, runs: 24, faults: { "long pause": 2 }, limitMs: 90_000, without: "fencing" },
    breaks: ["tool executed twice", "broken stream"],
  },
  {
    scenario: { ...SHORT, runs: 24, faults: { kill: 2 }, limitMs: 90_000, without: "journal" },
    breaks: ["tool executed twice", "model call repeated"],
  },
];
