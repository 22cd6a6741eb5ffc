import { expect, test } from "vitest";
import { createRedactor } from "../src/index.js";

test.each([
  ["as it is", ['a/b+"c" d'], 'Bad a/b+"c" d.', "Bad [redacted]."],
  ["in JSON", ['a/b+"c" d'], 'a/b+\\"c\\" d a\\/b+\\"c\\" d', "[redacted] [redacted]"],
  ["in a URL", ['a/b+"c" d'], "?key=a%2Fb%2B%22c%22%20d", "?key=[redacted]"],
  ["inside a word", ["hunter"], "xhunterx", "x[redacted]x"],
  ["whole, when another is part of it", ["sk-123", "sk-123-456"], "sk-123-456", "[redacted]"],
  [
    "only where it stands alone, if it is short",
    ["x", "", undefined],
    "x-api-key: x",
    "x-api-key: [redacted]",
  ],
  ["with a lone surrogate", ["secret\ud800"], "secret\ud800!", "[redacted]!"],
])("a secret is masked %s", (_title, secrets, text, shown) => {
  expect(createRedactor(secrets)(text)).toBe(shown);
});

test("a short secret can be masked inside words, and the mask stays text", () => {
  expect(createRedactor(["pw"], { mask: "$&", insideWords: true })("me%3Apw")).toBe("me%3A$&");
});
