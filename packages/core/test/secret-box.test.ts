import { expect, test } from "vitest";
import { SecretBox } from "../src/index.js";

const [OLD, NEW] = ["ab".repeat(32), "cd".repeat(32)];

test("a secret comes back whole, in its own place only, and never seals the same way twice", () => {
  const box = new SecretBox({ key: OLD });
  const secret = "pässword \ud800\0";
  const sealed = box.seal(secret, "here");
  expect(box.open(sealed, "here")).toBe(secret);
  expect(box.seal(secret, "here")).not.toBe(sealed);
  expect(() => box.open(sealed, "there")).toThrow("belongs to another record");
  expect(() => box.open(sealed.slice(0, -4), "here")).toThrow("damaged");
  expect(() => box.open(`v2${sealed.slice(2)}`, "here")).toThrow("format");
});

test("after a rotation, the previous key opens what it sealed", () => {
  const sealed = new SecretBox({ key: OLD }).seal("secret", "here");
  const rotated = new SecretBox({ key: NEW, previousKeys: [OLD] });
  expect(rotated.open(sealed, "here")).toBe("secret");
  expect([sealed, rotated.seal("secret", "here")].map((text) => rotated.isCurrent(text))).toEqual([
    false,
    true,
  ]);
  expect(() => new SecretBox({ key: NEW }).open(sealed, "here")).toThrow("another key");
});

test("a key of the wrong form is refused without being shown", () => {
  expect(() => new SecretBox({ key: "hunter2" })).toThrow(
    /^A secret key is 64 hex digits\. Make one with: [^h]+hex 32$/,
  );
});
