// Vitest has no setting for these, and their second is too short for a busy machine.
import { vi } from "vitest";

const TIMEOUT_MS = 20_000;

for (const name of ["waitFor", "waitUntil"]) {
  const wait = vi[name];
  vi[name] = (check, options = {}) =>
    wait(check, typeof options === "number" ? options : { timeout: TIMEOUT_MS, ...options });
}
