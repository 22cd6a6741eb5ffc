// The part that needs no web framework, for a command or a worker that only runs what is stored.
export { type Allowances, allowancesSchema } from "./allowances.js";
export type { EntityName, Kind, ToolkitConfig } from "./kinds.js";
export { openSecretBox, type SecretKeyOptions } from "./secrets/secret-key.js";
export { AdminService, type AdminStatus, type ChangeNotice, type HydrationCounts } from "./service.js";
export type { AdminOptions, Problem } from "./settings.js";
export type { Entity } from "./views.js";
