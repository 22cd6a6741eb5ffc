import { KeelsonError } from "@keelson/contracts";
import * as z from "zod";

// At three bytes a character, this stays under the 100 KB that an agent passes to its model.
export const EXCERPT_LENGTH = 20_000;

export const offsetParameter = z
  .int()
  .min(0)
  .optional()
  .describe("To read on, the nextOffset of the last call");

export interface Excerpt {
  text: string;
  nextOffset?: number;
  totalLength?: number;
}

/** A part of a long text, and where the next part starts. */
export function excerpt(text: string, offset = 0): Excerpt {
  if (offset > text.length) {
    throw new KeelsonError(
      "invalid_input",
      `The offset is past the end: the text has ${text.length} characters.`,
    );
  }
  const end = betweenCharacters(text, offset + EXCERPT_LENGTH);
  const part = text.slice(betweenCharacters(text, offset), end);
  return end < text.length ? { text: part, nextOffset: end, totalLength: text.length } : { text: part };
}

export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = betweenCharacters(text, length);
  return `${text.slice(0, end)}… [${text.length - end} more characters]`;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

// Providers refuse half of a surrogate pair.
function betweenCharacters(text: string, index: number): number {
  return (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}
