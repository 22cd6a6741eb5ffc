import type { Retention } from "@keelson/core";
import type { Config } from "./config/resolve.js";

export function retentionOf({ retention }: Config): Retention {
  return { sessionsMs: retention?.sessions, runsMs: retention?.runs };
}
