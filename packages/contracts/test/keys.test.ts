import fc from "fast-check";
import { expect, test } from "vitest";
import {
  checkFormat,
  decodeKey,
  encodedKeyRange,
  encodeKey,
  ownerSegment,
  splitStorageKey,
  storageKey,
} from "../src/index.js";

const unit = fc.constantFrom(..."a!}~ /%2F5\0\x7fé\uffff", "\ud800", "\udfff");
const key = fc.string({ unit, maxLength: 5 });
const check = (property) => fc.assert(property, { seed: 1, numRuns: 3000 });

test("an encoded key is printable ASCII, decodes to itself, and keeps order and prefixes", () => {
  check(
    fc.property(key, key, (a, b) => {
      expect(encodeKey(a)).toMatch(/^[ -~]*$/);
      expect(decodeKey(encodeKey(a))).toBe(a);
      expect(encodeKey(a) < encodeKey(b)).toBe(a < b);
      expect(encodeKey(a).startsWith(encodeKey(b))).toBe(a.startsWith(b));
    }),
  );
});

test("a key range holds exactly the keys with the prefix that follow the cursor", () => {
  const short = fc.string({ unit, maxLength: 1 });
  check(
    fc.property(key, short, fc.option(key, { nil: undefined }), (candidate, prefix, after) => {
      const { from, to } = encodedKeyRange(prefix, after);
      const encoded = encodeKey(candidate);
      const belongs = candidate.startsWith(prefix) && (after === undefined || candidate > after);
      expect(from <= encoded && encoded < to).toBe(belongs);
    }),
  );
});

test("a joined key splits into the same segments", () => {
  check(
    fc.property(
      fc.array(key),
      (segments) => void expect(splitStorageKey(storageKey(...segments))).toEqual(segments),
    ),
  );
});

test("no user id names the anonymous owner, and an empty one is refused", () => {
  expect(ownerSegment("anonymous")).not.toBe(ownerSegment(undefined));
  expect(() => ownerSegment("")).toThrow("userId must be a string of 1 to 200");
});

test("data in a newer format is refused by name", () => {
  expect(checkFormat({ v: 1 }, 2, "A thing")).toEqual({ v: 1 });
  expect(() => checkFormat({ v: 3 }, 2, "A thing")).toThrow("A thing is in format 3");
  expect(() => checkFormat(null, 2, "A thing")).toThrow("no format version");
});
