import type { Config } from "../config/resolve.js";
import { describe, type Runtime } from "../runtime.js";
import type { Access } from "../server/access.js";

/** What `keelson init` writes. */
export const USUAL_FILE = "keelson.json";

/** The table that `serve`, `worker` and `check` print. */
export function summary(
  { envFile, queue }: Config,
  runtime: Runtime,
  { access, monitoringUrl }: { access?: Access; monitoringUrl?: string },
): string {
  const rows = {
    Agents: runtime.registry.list().map(describe).join(", ") || "none",
    Storage: runtime.label,
    Queue: queue && `Redis at ${URL.parse(queue.url ?? "")?.host}`,
    Access: access?.label,
    Metrics: monitoringUrl && `${monitoringUrl}/metrics`,
    Env: envFile,
    Context: runtime.contexts.inUse().join(", "),
  };
  return Object.entries(rows)
    .flatMap(([title, value]) => (value ? `  ${title.padEnd(8)} ${value}` : []))
    .join("\n");
}
