export { EntityFactory } from "@keelson/core";
export { type Change, ConfigStore, type ConfigStoreOptions, type Revision } from "./config-store.js";
export type { Admin } from "./endpoints/endpoint.js";
export { type AdminGatewayOptions, createAdminGateway } from "./endpoints/gateway.js";
export { type AdminRouterOptions, createAdminRouter } from "./endpoints/router.js";
export type { Issue } from "./errors.js";
export {
  type AdminOptions,
  AdminService,
  type AdminStatus,
  type Allowances,
  type ChangeNotice,
  type Entity,
  type EntityName,
  type HydrationCounts,
  type Kind,
  type Problem,
  type SecretKeyOptions,
  type ToolkitConfig,
} from "./headless.js";

// Internal: for Keelson's own packages.

export { ADMIN_ROUTES, type AdminRoute } from "./endpoints/operations.js";
export { allowancesSchema, openSecretBox } from "./headless.js";
