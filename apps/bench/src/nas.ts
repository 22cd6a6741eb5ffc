import assert from "node:assert/strict";
import { parseNAS } from "@keelson/nas";
import { percentile } from "./percentile.js";

// Below this a long string costs less for each character, which would read as growth.
const SMALL = 1_000_000;
const GROWTH = 8;
// Linear time gives 8, and quadratic 64.
const TARGET = 2 * GROWTH;
const ROUNDS = 5;

const reply = (fields = ""): string => `{"type":"NAS_OUTPUT","content":"ok"${fields}}`;
const repeat = (piece: string, length: number): string => piece.repeat(length / piece.length);

/** Each gives a reply of about `length` characters. */
const SHAPES: Readonly<Record<string, (length: number) => string>> = {
  "One long string": (length) => reply(`,"scratchpad":"${repeat("a word\n", length)}"`),
  "Objects that need repair": (length) => reply(`,"finalAnswer":[${repeat("{a:'b',},", length)}]`),
  "Thinking with braces": (length) => `<think>${repeat('{"a": {', length)}</think>${reply()}`,
  "Prose with braces": (length) => `${repeat("Use {this} one. ", length)}${reply()}`,
};

/** How the time of `parseNAS` grows with its input. */
export async function benchNas(): Promise<boolean> {
  console.log(`\nThe median of ${ROUNDS} parses. The target is a ratio of at most ${TARGET}.\n`);
  console.log(
    `| Reply | ${SMALL.toLocaleString("en")} characters | ${GROWTH} times as many | Ratio |\n|---|---|---|---|`,
  );
  let met = true;
  for (const [name, shape] of Object.entries(SHAPES)) {
    // The large one first, so that the small one meets compiled code too.
    const large = timeParse(shape(SMALL * GROWTH));
    const small = timeParse(shape(SMALL));
    const ratio = large / small;
    met &&= ratio <= TARGET;
    console.log(
      `| ${name} | ${small.toFixed(1)} ms | ${large.toFixed(1)} ms | ${ratio.toFixed(1)}${ratio > TARGET ? " (missed)" : ""} |`,
    );
  }
  return met;
}

function timeParse(text: string): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    assert.equal(parseNAS(text).content, "ok");
    return performance.now() - start;
  });
  return percentile(times, 0.5);
}
