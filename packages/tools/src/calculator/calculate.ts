import { defineTool, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { evaluate } from "./evaluate.js";

/** Arithmetic in double precision. */
export const calculate: Tool<{ expression: string }> = defineTool({
  name: "calculate",
  idempotent: true,
  description: "Evaluate a math expression",
  parameters: z.object({
    expression: z
      .string()
      .describe(
        "Such as (2 + 3) * sqrt(16). Operators: + - * / ^ ! and % for a remainder. " +
          "Knows pi, e and the usual functions. Angles are in radians, and log is natural.",
      ),
  }),
  execute: ({ expression }): string => format(evaluate(expression)),
});

/** Shows only digits that are right: 0.1 + 0.2 is 0.3, and a huge number does not pose as an exact integer. */
function format(value: number): string {
  if (Number.isSafeInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(15));
  return Math.abs(rounded) >= 1e15 ? rounded.toExponential() : String(rounded);
}
