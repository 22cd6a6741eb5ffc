import { inspect } from "node:util";
import { isKeelsonError } from "@keelson/contracts";
import { printable } from "./terminal.js";

export function logError(subject: string, error: unknown): void {
  // The cause of a coded error comes from a driver or an SDK, and could hold a credential. A step's is the app's own.
  const cause = isKeelsonError(error, "step_failed") && error.cause ? `\n${inspect(error.cause)}` : "";
  console.error(printable(`${subject}: ${isKeelsonError(error) ? error.message : inspect(error)}${cause}`));
}
