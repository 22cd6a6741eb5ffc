import { KeelsonError } from "@keelson/contracts";

export interface Token {
  kind: "number" | "name" | "symbol" | "end";
  text: string;
  /** Counted from 1, for error messages. */
  column: number;
}

const SPELLINGS: Readonly<Record<string, string>> = {
  "**": "^",
  "×": "*",
  "·": "*",
  "÷": "/",
  "−": "-",
  π: "pi",
};
const TOKEN = /((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|([a-z][a-z\d]*|π)|\*\*|\S/giu;

export function tokenize(expression: string): Token[] {
  // "max(1,000, 2)" could be read two ways, and a wrong guess would be a wrong answer.
  const grouped = /(?<![\d.])\d{1,3},\d{3}(?!\d)/.exec(expression);
  if (grouped) {
    const advice = "Write numbers without separators, and put a space after a comma between arguments.";
    throw new KeelsonError("invalid_input", `"${grouped[0]}" is ambiguous. ${advice}`);
  }
  return [...expression.matchAll(TOKEN)].map(({ 0: text, 1: number, 2: name, index }) => ({
    kind: number ? "number" : name ? "name" : "symbol",
    text: Object.hasOwn(SPELLINGS, text) ? (SPELLINGS[text] as string) : text.toLowerCase(),
    column: index + 1,
  }));
}
