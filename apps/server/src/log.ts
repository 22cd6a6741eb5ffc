import { inspect } from "node:util";
import { isKeelsonError } from "@keelson/contracts";
import { printable } from "./terminal.js";

export function logError(subject: string, error: unknown): void {
  // The cause of a coded error comes from a driver or an SDK, and could hold a credential.
  console.error(printable(`${subject}: ${isKeelsonError(error) ? error.message : inspect(error)}`));
}
