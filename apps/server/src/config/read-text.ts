import { readFile } from "node:fs/promises";
import { errorMessage, KeelsonError } from "@keelson/contracts";

const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission was denied",
};

export function unreadable(path: string, cause: unknown): KeelsonError {
  const problem = READ_PROBLEMS[(cause as NodeJS.ErrnoException).code ?? ""] ?? errorMessage(cause);
  return new KeelsonError("invalid_config", `Cannot read ${path}: ${problem}.`, { cause });
}

/** The encoding of JSON text, whose first character is ASCII or a byte-order mark. */
export function detectEncoding(start: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  const [first, second] = start;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw unreadable(path, cause);
  });
  const encoding = detectEncoding(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/^\uFEFF+/, "");
  } catch {
    // Reported below, with the line.
  }
  // A legacy code page cannot be told from another, and a guess would garble the instructions.
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const line = lines.findIndex((text) => text.includes("\uFFFD") || text.includes("\0")) + 1;
  throw new KeelsonError(
    "invalid_config",
    `${path}, line ${line}: this is not UTF-8 text. Save the file as UTF-8.`,
  );
}
