import { afterEach, expect, test, vi } from "vitest";
import { newId, timeOfId } from "../src/ids.js";

const VERSION_7 = /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

afterEach(() => vi.useRealTimers());

test("ids sort in the order in which they were made, however many share a millisecond", () => {
  vi.setSystemTime(Date.now());
  const ids = Array.from({ length: 10_000 }, newId);
  expect(ids.toSorted()).toEqual(ids);
  expect(ids.filter((id) => !VERSION_7.test(id) || Math.abs(timeOfId(id) - Date.now()) > 5)).toEqual([]);
});

test("ids keep their order when the clock is set back a little, and follow one that was far wrong", () => {
  const first = newId();
  vi.setSystemTime(Date.now() - 5000);
  expect(newId() > first).toBe(true);

  vi.setSystemTime(Date.now() - 3_600_000);
  const [id, madeAt] = [newId(), Date.now()];
  vi.useRealTimers();
  expect(timeOfId(id)).toBe(madeAt);
});

test.each([
  ["017f22e2-79b0-7cc3-98c4-dc0c0c07398f", 1_645_557_742_000],
  ["ffff22e2-79b0-7cc3-98c4-dc0c0c07398f", 0],
  ["my-run", 0],
])("the time of %s is %d", (id, time) => {
  expect(timeOfId(id)).toBe(time);
});
