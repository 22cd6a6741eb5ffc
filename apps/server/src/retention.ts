import type { Storage } from "@keelson/contracts";
import { applyRetention } from "@keelson/core";
import type { Config } from "./config/resolve.js";

export function followRetention(
  storage: Storage,
  { retention }: Config,
  options?: { force: boolean },
): Promise<void> {
  return applyRetention(storage, { sessionsMs: retention?.sessions, runsMs: retention?.runs }, options);
}
