import { constants, type Stats } from "node:fs";
import { open, stat } from "node:fs/promises";
import { abortError, type ErrorCode, KeelsonError } from "@keelson/contracts";
import { readBounded } from "../services/read-bounded.js";

const PROBLEMS: Readonly<Record<string, [ErrorCode, string]>> = {
  ENOENT: ["not_found", "there is no such file or folder"],
  ENOTDIR: ["invalid_input", "a file stands where a folder is needed"],
  EEXIST: ["invalid_input", "a file stands where a folder is needed"],
  EACCES: ["forbidden", "permission was denied"],
  EPERM: ["forbidden", "permission was denied"],
  EROFS: ["forbidden", "the disk is read-only"],
  ELOOP: ["invalid_input", "its links form a loop"],
  ENAMETOOLONG: ["invalid_input", "the name is too long"],
  ENOSPC: ["limit_exceeded", "the disk is full"],
};

/** Words a system error anew, because its own message gives away the real path. */
export function fileError(shown: string, error: unknown): KeelsonError {
  if (error instanceof KeelsonError) return error;
  const { code = "unknown error" } = error as NodeJS.ErrnoException;
  const [kind, problem] = PROBLEMS[code] ?? ["internal", `the system reported ${code}`];
  return new KeelsonError(kind, `${shown}: ${problem}.`, { cause: error });
}

export function requireRegular(stats: Stats, shown: string): void {
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? "a folder" : "a pipe, socket or device";
  throw new KeelsonError("invalid_input", `${shown}: this is ${kind}, and not a file.`);
}

export function tooLarge(shown: string, maxBytes: number): KeelsonError {
  return new KeelsonError("limit_exceeded", `${shown}: the file is past the limit of ${maxBytes} bytes.`);
}

/** Reads a regular file. `real` must have its links resolved, and `shown` names it in errors. */
export async function readRegularFile(
  real: string,
  shown: string,
  maxBytes: number,
  signal?: AbortSignal,
): Promise<Buffer> {
  const stats = await stat(real);
  requireRegular(stats, shown);
  if (stats.size > maxBytes) throw tooLarge(shown, maxBytes);
  // The flags hold even if the file has just been swapped for a link or a pipe.
  const file = await open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  const { bytes, truncated } = await readBounded(file.createReadStream(), maxBytes);
  if (signal?.aborted) throw abortError(signal);
  if (truncated) throw tooLarge(shown, maxBytes);
  return bytes;
}
