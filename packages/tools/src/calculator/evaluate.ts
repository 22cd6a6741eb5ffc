import { KeelsonError } from "@keelson/contracts";
import { CONSTANTS, FUNCTIONS, factorial } from "./functions.js";
import { type Token, tokenize } from "./tokens.js";

// The work is linear in the length, and the length also bounds the recursion.
const MAX_LENGTH = 1000;

/** Evaluates arithmetic with a parser of its own: a model's output is never run as code. */
export function evaluate(expression: string): number {
  if (expression.length > MAX_LENGTH) {
    throw new KeelsonError(
      "limit_exceeded",
      `The expression is longer than the limit of ${MAX_LENGTH} characters.`,
    );
  }
  return new Parser(tokenize(expression), expression.length).whole();
}

/** One method for each level of precedence, from the loosest to the tightest. */
class Parser {
  readonly #tokens: Token[];
  readonly #end: Token;
  #index = 0;

  constructor(tokens: Token[], length: number) {
    this.#tokens = tokens;
    this.#end = { kind: "end", text: "", column: length + 1 };
  }

  whole(): number {
    const value = this.#sum();
    if (this.#next.kind !== "end") throw this.#unexpected("an operator");
    return value;
  }

  #sum(): number {
    for (let value = this.#product(); ; ) {
      if (this.#take("+")) value = finite(value + this.#product());
      else if (this.#take("-")) value = finite(value - this.#product());
      else return value;
    }
  }

  #product(): number {
    for (let value = this.#signed(); ; ) {
      if (this.#take("*")) value = finite(value * this.#signed());
      else if (this.#take("/")) value = finite(value / this.#divisor());
      else if (this.#take("%")) value = value % this.#divisor();
      else return value;
    }
  }

  #divisor(): number {
    const value = this.#signed();
    if (value === 0) throw invalid("Division by zero.");
    return value;
  }

  #signed(): number {
    if (this.#take("-")) return -this.#signed();
    return this.#take("+") ? this.#signed() : this.#power();
  }

  #power(): number {
    const operand = this.#operand();
    const base = this.#take("!") ? finite(factorial(operand)) : operand;
    return this.#take("^") ? finite(base ** this.#signed()) : base;
  }

  #operand(): number {
    const { kind, text } = this.#next;
    if (kind === "number" || kind === "name") {
      this.#index++;
      return finite(kind === "number" ? Number(text) : (CONSTANTS.get(text) ?? this.#call(text)));
    }
    if (!this.#take("(")) throw this.#unexpected("a number");
    const value = this.#sum();
    this.#expect(")");
    return value;
  }

  #call(name: string): number {
    const known = FUNCTIONS.get(name);
    if (!known) {
      throw invalid(
        `Unknown name "${name}". Known: ${[...CONSTANTS.keys(), ...FUNCTIONS.keys()].join(", ")}.`,
      );
    }
    this.#expect("(");
    const args = [this.#sum()];
    while (this.#take(",")) args.push(this.#sum());
    this.#expect(")");
    const [fewest, most] = known.arity;
    if (args.length < fewest || args.length > most)
      throw invalid(`${name} cannot take ${args.length} argument(s).`);
    return known.apply(...args);
  }

  get #next(): Token {
    return this.#tokens[this.#index] ?? this.#end;
  }

  #take(symbol: string): boolean {
    const found = this.#next.text === symbol;
    if (found) this.#index++;
    return found;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) throw this.#unexpected(`"${symbol}"`);
  }

  #unexpected(wanted: string): KeelsonError {
    const { kind, text, column } = this.#next;
    return invalid(
      `Expected ${wanted} at character ${column}, and found ${kind === "end" ? "the end" : `"${text}"`}.`,
    );
  }
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw invalid(
    Number.isNaN(value) ? "The result is not a real number." : "The result is infinite or too large.",
  );
}

function invalid(message: string): KeelsonError {
  return new KeelsonError("invalid_input", message);
}
