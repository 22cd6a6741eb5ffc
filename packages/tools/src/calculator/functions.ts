export interface MathFunction {
  /** The fewest and the most arguments. */
  arity: readonly [number, number];
  apply(...args: number[]): number;
}

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);

const { abs, acos, asin, atan, cbrt, ceil, cos, exp, floor, log: ln, log10, log2, sin, sqrt, tan } = Math;
const UNARY = { abs, acos, asin, atan, cbrt, ceil, cos, exp, floor, ln, log10, log2, sin, sqrt, tan };

export const FUNCTIONS: ReadonlyMap<string, MathFunction> = new Map([
  ...Object.entries(UNARY).map(([name, apply]): [string, MathFunction] => [name, { arity: [1, 1], apply }]),
  ["log", { arity: [1, 2], apply: logarithm }],
  ["pow", { arity: [2, 2], apply: Math.pow }],
  ["round", { arity: [1, 2], apply: round }],
  ["min", { arity: [1, Infinity], apply: Math.min }],
  ["max", { arity: [1, Infinity], apply: Math.max }],
]);

function logarithm(x: number, base = Math.E): number {
  return Math.log(x) / Math.log(base);
}

/** Halves go away from zero, and 1.005 counts as a half although its binary form is a little less. */
function round(x: number, digits = 0): number {
  const scaled = Math.abs(x) * 10 ** digits;
  if (scaled >= 1e15) return digits > 0 ? x : (Math.sign(x) * Math.round(scaled)) / 10 ** digits;
  return (Math.sign(x) * Math.round(Number(scaled.toPrecision(15)))) / 10 ** digits;
}

export function factorial(n: number): number {
  if (!Number.isInteger(n) || n < 0) return Number.NaN;
  let product = 1;
  for (let factor = 2; factor <= n && product < Infinity; factor++) product *= factor;
  return product;
}
