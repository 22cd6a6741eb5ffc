import { expect, test } from "vitest";
import { calculate } from "../src/index.js";

const run = (expression) => calculate.execute({ expression }, {});

test.each([
  ["6*7", "42"],
  ["2 + 3 * 4", "14"],
  ["(2 + 3) * 4", "20"],
  ["10 - 4 - 3", "3"],
  ["-2^2", "-4"],
  ["2^3^2", "512"],
  ["2 ** -1", "0.5"],
  ["7 % 4", "3"],
  ["0.1 + 0.2", "0.3"],
  ["1.5e3 / .5", "3000"],
  ["6 × 7 − 4 ÷ 2", "40"],
  ["5!", "120"],
  ["SQRT(16) + max(1, 200, 3)", "204"],
  ["round(1.005, 2)", "1.01"],
  ["round(-2.5)", "-3"],
  ["log(1000, 10)", "3"],
  ["cos(π)", "-1"],
  ["0 * -1", "0"],
  ["2^53 - 1", "9007199254740991"],
  ["2^64", "1.84467440737096e+19"],
])("%s is %s", (expression, result) => {
  expect(run(expression)).toBe(result);
});

test.each([
  ["1 / 0", "Division by zero"],
  ["1 / (1 / 0)", "Division by zero"],
  ["sqrt(-1)", "not a real number"],
  ["9^9^9", "too large"],
  ["999999999999!", "too large"],
  ["2 +", "Expected a number at character 4, and found the end"],
  ["(1 + 2", 'Expected ")"'],
  ["2 3", 'Expected an operator at character 3, and found "3"'],
  ["max(1,000, 2)", '"1,000" is ambiguous'],
  ["pow(2)", "pow cannot take 1"],
  ["", "Expected a number"],
  ["process.exit(1)", 'Unknown name "process"'],
  ["constructor(1)", 'Unknown name "constructor"'],
  ["1+".repeat(600), "limit of 1000 characters"],
])("bad expression %# is refused with its cause", (expression, message) => {
  expect(() => run(expression)).toThrow(message);
});

test("the deepest nesting that fits the length limit is evaluated", () => {
  expect(run(`${"(".repeat(499)}7${")".repeat(499)}`)).toBe("7");
});
