import { KeelsonError } from "./errors.js";

/** The encoding of text whose first character is ASCII or a byte-order mark. @internal */
export function detectEncoding(start: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const [first, second] = start;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/**
 * Decodes a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. `source` names it in errors.
 * @internal
 */
export function decodeText(bytes: Uint8Array, source: string): string {
  const encoding = detectEncoding(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/^\uFEFF+/, "");
  } catch {
    // Reported below, with the line.
  }
  // A legacy code page cannot be told from another, and a guess would garble the text.
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const line = lines.findIndex((text) => text.includes("\uFFFD") || text.includes("\0")) + 1;
  throw new KeelsonError(
    "invalid_config",
    `${source}, line ${line}: this is not UTF-8 text. Save the file as UTF-8.`,
  );
}
