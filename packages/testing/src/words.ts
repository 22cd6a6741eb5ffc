/** Splits text into the pieces of a stream. Joined, they give the text back exactly. */
export function splitWords(text: string): string[] {
  return text.match(/\s*\S+|\s+/g) ?? [];
}
