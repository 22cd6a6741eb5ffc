import { errorMessage, type JsonObject, KeelsonError } from "@keelson/contracts";

const FIELD_LINE = /^\s*(name|description|license|compatibility|metadata|allowed[-_ ]?tools)\s*:/i;
const PROSE_FIELD = /^(description|compatibility|license|argument-hint): +(?![|>#\s])/;

/** Splits a Markdown file into its YAML front matter and its body. Every scalar is a string, so `1.10` stays as typed. */
export async function parseFrontMatter(
  text: string,
  file: string,
): Promise<{ fields: JsonObject; body: string }> {
  const { parseDocument, isScalar } = await import("yaml");
  const fail = (line: number, problem: string): KeelsonError =>
    new KeelsonError("invalid_config", `${file}, line ${line}: ${problem}`);
  const lines = text.split("\n");
  const start = Math.max(
    0,
    lines.findIndex((line) => line.trim() !== ""),
  );
  if (lines[start]?.trim() !== "---") {
    throw fail(
      start + 1,
      'the file must start with front matter: a "---" line, name and description, and another "---".',
    );
  }
  const end = lines.findIndex((line, index) => index > start && /^(---|\.\.\.)\s*$/.test(line));
  if (end < 0) throw fail(start + 1, 'the front matter has no closing "---" line.');
  const garbled = lines.slice(0, end).findIndex((line) => /(?!\t)\p{Cc}/u.test(line));
  if (garbled >= 0)
    throw fail(garbled + 1, "remove the control characters, such as a terminal's colour codes.");

  const options = { schema: "failsafe", prettyErrors: false, logLevel: "silent" } as const;
  const readsAsText = (entry: string, key: string): boolean => {
    const alone = parseDocument(entry, options);
    const value = alone.get(key, true);
    if (alone.errors.length > 0 || !isScalar(value) || value.tag || value.anchor) return false;
    // In "Fixes issue #12", YAML would see a comment.
    return value.type !== "PLAIN" || !/ #\S/.test(entry);
  };
  const entries = lines
    .slice(start + 1, end)
    .map(tidyLine)
    .join("\n")
    .split(/\n(?=[\w-]+:|#)/);
  const source = entries.map((entry) => quoteProse(entry, readsAsText)).join("\n");

  const document = parseDocument(source, options);
  const [error] = document.errors;
  if (error) {
    const line = start + 1 + source.slice(0, error.pos[0]).split("\n").length;
    throw fail(line, `the front matter is not valid YAML (${error.message}).`);
  }
  let fields: unknown;
  try {
    fields = document.toJS() ?? {};
  } catch (cause) {
    throw fail(start + 2, `the front matter is not valid YAML (${errorMessage(cause)}).`);
  }
  try {
    JSON.stringify(fields);
  } catch {
    throw fail(start + 2, "an alias in the front matter refers to itself.");
  }
  if (typeof fields !== "object" || Array.isArray(fields))
    throw fail(start + 2, 'the front matter must be "key: value" lines.');
  return {
    fields: fields as JsonObject,
    body: lines
      .slice(end + 1)
      .join("\n")
      .trim(),
  };
}

/** Mends what has one meaning only: tabs or no-break spaces as indentation, and a known key's spelling and spacing. */
function tidyLine(line: string): string {
  const indented = line.replace(/^\s+/, (space) => space.replaceAll("\t", "  ").replaceAll("\u00A0", " "));
  const match = /^\S/.test(indented) && FIELD_LINE.exec(indented);
  if (!match) return indented;
  const key = match[1]?.toLowerCase().replace(/^allowed.*/, "allowed-tools");
  return `${key}: ${indented.slice(match[0].length).trim()}`;
}

/** People write sentences here, and not YAML: "Use when: …". Quotes one that YAML would refuse or cut, on as many lines. */
function quoteProse(entry: string, readsAsText: (entry: string, key: string) => boolean): string {
  const [head, key] = PROSE_FIELD.exec(entry) ?? [];
  if (!head || !key || readsAsText(entry, key)) return entry;
  const [first = "", ...more] = entry.slice(head.length).split("\n");
  // An unclosed quote or a wrongly indented field is a mistake to report.
  if (/^("[^"]*|'[^']*)$/.test([first, ...more].join(" ")) || more.some((line) => FIELD_LINE.test(line)))
    return entry;
  const prose = [first, ...more]
    .map((line) => line.trim())
    .filter(Boolean)
    .join(" ");
  return `${key}: ${JSON.stringify(prose)}${"\n".repeat(more.length)}`;
}
