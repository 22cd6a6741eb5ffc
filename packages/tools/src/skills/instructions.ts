import { realpath } from "node:fs/promises";
import { decodeText, KeelsonError } from "@keelson/contracts";
import { fileError, readRegularFile } from "../filesystem/read-file.js";

const MAX_BYTES = 1024 * 1024;

/** The text of an instructions file, trimmed and with "\n" line endings, however an editor saved it. */
export async function loadInstructions(path: string): Promise<string> {
  return (await readMarkdown(path)).trim();
}

export async function readMarkdown(path: string): Promise<string> {
  try {
    const bytes = await readRegularFile(await realpath(path), path, MAX_BYTES);
    // Some Windows programs end a file with Ctrl-Z.
    const text = decodeText(bytes, path).replace(/\r*\n|\r/g, "\n");
    return text.endsWith("\x1A") ? text.slice(0, -1) : text;
  } catch (cause) {
    throw new KeelsonError("invalid_config", fileError(path, cause).message, { cause });
  }
}
