import type { Config } from "../config/resolve.js";
import { describe, type Runtime } from "../runtime.js";
import type { Access } from "../server/access.js";

/** What `keelson init` writes. */
export const USUAL_FILE = "keelson.json";

/** The table that `serve` and `check` print. */
export function summary({ envFile }: Config, runtime: Runtime, access: Access): string {
  const rows = {
    Agents: runtime.registry.list().map(describe).join(", ") || "none",
    Storage: runtime.label,
    Access: access.label,
    Env: envFile,
    Context: runtime.contexts.inUse().join(", "),
  };
  return Object.entries(rows)
    .flatMap(([title, value]) => (value ? `  ${title.padEnd(8)} ${value}` : []))
    .join("\n");
}
