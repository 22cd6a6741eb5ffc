import { KeelsonError } from "./errors.js";

/** Throws unless each value that is given is a whole number above zero. @internal */
export function checkCounts(owner: string, counts: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(counts)) {
    if (value === undefined || (Number.isSafeInteger(value) && value > 0)) continue;
    const given = typeof value === "string" ? JSON.stringify(value) : value;
    throw new KeelsonError(
      "invalid_config",
      `${owner}: ${name} must be a whole number above 0, not ${given}.`,
    );
  }
}
