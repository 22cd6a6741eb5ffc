import { readFile } from "node:fs/promises";
import { decodeText, errorMessage, KeelsonError } from "@keelson/contracts";

const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission was denied",
};

export function unreadable(path: string, cause: unknown): KeelsonError {
  const problem = READ_PROBLEMS[(cause as NodeJS.ErrnoException).code ?? ""] ?? errorMessage(cause);
  return new KeelsonError("invalid_config", `Cannot read ${path}: ${problem}.`, { cause });
}

/** Reads a file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw unreadable(path, cause);
  });
  return decodeText(bytes, path);
}
