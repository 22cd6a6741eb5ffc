// The part that needs no web framework, for a command or a worker that only runs what is stored.
export type { Allowances } from "./allowances.js";
export type { EntityName, Kind, ToolkitConfig } from "./kinds.js";
export type { SecretKeyOptions } from "./secrets/secret-key.js";
export { AdminService, type AdminStatus, type ChangeNotice, type HydrationCounts } from "./service.js";
export type { AdminOptions, Problem } from "./settings.js";
export type { Entity } from "./views.js";

// Internal: for Keelson's own packages.

export { allowancesSchema } from "./allowances.js";
export { openSecretBox } from "./secrets/secret-key.js";
