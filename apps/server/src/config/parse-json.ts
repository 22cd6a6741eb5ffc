import { KeelsonError } from "@keelson/contracts";
import {
  createScanner,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";

const MAX_DEPTH = 64;

const PROBLEMS: Readonly<Record<string, string>> = {
  InvalidSymbol: "unexpected text. Names and strings need double quotes",
  InvalidEscapeCharacter: "a backslash in a string must be doubled",
  InvalidUnicode: "a backslash in a string must be doubled",
  InvalidCharacter: "a tab or other control character in a string must be escaped",
  UnexpectedEndOfString: "a string is not closed. Write a line break in one as \\n",
  EndOfFileExpected: "there is more text after the closing brace",
};

/** JSON with comments and trailing commas. Errors give the location and never quote a value, which may be a secret. */
export function parseJson(text: string, file: string): unknown {
  const fail = (offset: number, problem: string): never => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    const location = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
    throw new KeelsonError("invalid_config", `${file}, ${location}: ${problem}.`);
  };
  const checkNames = (node: Node): void => {
    const names = new Set<unknown>();
    for (const child of node.children ?? []) {
      const name = child.type === "property" ? child.children?.[0]?.value : child;
      if (names.has(name)) fail(child.offset, `"${name}" is given twice`);
      names.add(name);
      checkNames(child);
    }
  };

  if (!text.trim()) throw new KeelsonError("invalid_config", `${file} is empty. The smallest config is {}.`);
  const tooDeep = findTooDeep(text);
  if (tooDeep !== undefined) fail(tooDeep, `the nesting is deeper than the limit of ${MAX_DEPTH}`);
  const errors: ParseError[] = [];
  const root = parseTree(plainSpacing(text), errors, { allowTrailingComma: true });
  if (errors[0]) fail(errors[0].offset, describe(errors[0], text));
  if (root?.type !== "object") return fail(root?.offset ?? 0, "the config must be an object, in braces");
  checkNames(root);
  return getNodeValue(root);
}

/** Looked for first, because the parser recurses. */
function findTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length; ) {
    scanner.scan();
    const first = text.charAt(scanner.getTokenOffset());
    if (first === "}" || first === "]") depth = Math.max(depth - 1, 0);
    else if ((first === "{" || first === "[") && ++depth > MAX_DEPTH) return scanner.getTokenOffset();
  }
  return undefined;
}

/** Text pasted from a web page is often indented with no-break spaces. Those inside strings stay. */
function plainSpacing(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|[\u00a0\u200b\u202f\u3000]/g, (match) =>
    match.length > 1 ? match : " ",
  );
}

function describe({ error, offset }: ParseError, text: string): string {
  if (/[“”„‘’]/.test(text.charAt(offset))) return 'this is a curly quote. Use straight double quotes (")';
  if (text.startsWith("```", offset)) return "this is a Markdown fence. Remove the lines with ```";
  const code = printParseErrorCode(error);
  return `malformed JSON: ${PROBLEMS[code] ?? code.replace(/\B[A-Z]/g, " $&").toLowerCase()}`;
}
