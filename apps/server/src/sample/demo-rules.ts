import { type Message, type ModelRequest, partsOf, type ToolResultPart, textOf } from "@keelson/contracts";

export const DEMO_NOTICE =
  "The demo model is a few rules, not a language model. To connect one, set OPENAI_API_KEY, ANTHROPIC_API_KEY, " +
  "GEMINI_API_KEY or GROQ_API_KEY, or MODEL=ollama/llama3.2 for a local one, and start Keelson again.";

export type DemoReply = { text: string } | { expression: string };

// The rules read no further, which keeps their patterns quick on any input.
const MAX_INPUT = 500;

const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
const WORDS: readonly [RegExp, string][] = [
  [/\b(?:\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/\d{4})\b/g, "date"],
  [/(?<=\d),(?=\d{3}(?!\d))/g, ""],
  [new RegExp(`${NUMBER} ?(?:%|percent) of`, "g"), "$1 / 100 *"],
  [new RegExp(`square root of ${NUMBER}`, "g"), "sqrt($1)"],
  [new RegExp(`(?:double|twice) ${NUMBER}`, "g"), "$1 * 2"],
  [/\b(?:times|multiplied by)\b|(?<=[\d)] ?)[x×](?= ?[\d(])/g, "*"],
  [/\bdivided by\b|÷/g, "/"],
  [/\bplus\b/g, "+"],
  [/\bminus\b/g, "-"],
  [/\bto the power of\b/g, "^"],
  [/ ?\bsquared\b/g, "^2"],
];
const ARITHMETIC = /(?:sqrt|abs|round|\d+(?:[.,]\d+)?(?:e[+-]?\d+)?|[-+*/^%() ])+/g;
const RECALLED_TURN = /^- \[[\d-]+\] user: .*/gm;
const INTRODUCTION = /\b(?:my name is|call me) (\p{L}[\p{L}'-]*)/iu;

/** What the demo model says or does next, from the same messages that a real model would get. */
export function decide({ messages, tools = [] }: ModelRequest): DemoReply {
  const turnStart = messages.findLastIndex(({ role }) => role === "user");
  const past = messages.slice(0, Math.max(turnStart, 0));
  const isFirstTurn = !past.some(({ role }) => role === "user");
  const say = (text: string): DemoReply => ({ text: isFirstTurn ? `${text}\n\n${DEMO_NOTICE}` : text });

  const result = lastResult(messages.slice(turnStart));
  if (result) {
    const value = textOf(result.content);
    return say(result.isError ? `The calculator could not do that: ${value}` : `The answer is ${value}.`);
  }

  const input = readable(messages[turnStart]);
  const canCalculate = tools.some(({ name }) => name === "calculate");
  const expression = canCalculate ? findExpression(input, past) : undefined;
  if (expression) return { expression };

  const remembered = answerFromHistory(input, past);
  if (remembered) return say(remembered);
  const sums = canCalculate ? '"What is 6*7?" and then "Double that", or ' : "";
  return { text: `Try ${sums}"My name is Ada" and then "What is my name?"\n\n${DEMO_NOTICE}` };
}

function findExpression(input: string, past: readonly Message[]): string | undefined {
  let text = input.toLowerCase();
  const previous = lastResult(past);
  if (previous && !previous.isError) {
    const value = textOf(previous.content);
    const operand = value.startsWith("-") ? `(${value})` : value;
    text = text
      .replace(/\b(?:double|twice) (?:that|it)\b/, `${operand} * 2`)
      .replace(/\b(?:that|it)\b(?= ?(?:[-+*/^]|times|plus|minus|divided|squared))/, operand)
      .replace(/^(?:and |now )?(?=times|plus|minus|divided|[+*/] ?\d)/, `${operand} `);
  }
  for (const [words, symbol] of WORDS) text = text.replace(words, symbol);
  const candidates = text.match(ARITHMETIC)?.map((candidate) => candidate.trim());
  return candidates?.find((candidate) => /[\d)] *[-+*/^%].*\d|[a-z]\(.*\d/.test(candidate));
}

function answerFromHistory(input: string, past: readonly Message[]): string | undefined {
  const earlier = past.filter(({ role }) => role === "user").map(readable);
  const introduced = INTRODUCTION.exec(input)?.[1];
  if (introduced) return `Nice to meet you, ${introduced}.`;

  if (/\bmy name\b|\bwho am i\b/i.test(input)) {
    const recalled = past.flatMap(({ role, content }) =>
      role === "system" ? (textOf(content).match(RECALLED_TURN) ?? []) : [],
    );
    const name = [...recalled, ...earlier].map((text) => INTRODUCTION.exec(text)?.[1]).findLast(Boolean);
    return name ? `Your name is ${name}.` : "I do not know your name.";
  }
  if (/\bwhat\b.*\b(?:answer|result)\b/i.test(input)) {
    const result = lastResult(past);
    return result && !result.isError ? `The last answer was ${textOf(result.content)}.` : undefined;
  }
  if (/\bwhat (?:did|have) i\b|\bmy (?:first|last|previous)\b|\b(?:earlier|remember)\b/i.test(input)) {
    const said = /\bfirst\b/i.test(input) ? earlier[0] : earlier.at(-1);
    return said ? `You said: "${said}"` : "This is your first message in this session.";
  }
  return undefined;
}

function readable(message: Message | undefined): string {
  return textOf(message?.content ?? "").slice(0, MAX_INPUT);
}

function lastResult(messages: readonly Message[]): ToolResultPart | undefined {
  return messages.flatMap(({ content }) => partsOf(content)).findLast((part) => part.type === "tool-result");
}
