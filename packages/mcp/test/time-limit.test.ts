import { expect, test, vi } from "vitest";
import { withTimeLimit } from "../src/tools/time-limit.js";

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);

test("time in which the process was paused does not count against the work", () => {
  const work = vi.fn(() => "checked").mockImplementationOnce(pause);
  expect(withTimeLimit(1000, work, "too slow")).toBe("checked");
});

test("work that never gets to run is given up in the end", () => {
  expect(withTimeLimit(20, pause, "too slow")).toBe("too slow");
});
