export { EntityFactory } from "@keelson/core";
export { type Change, ConfigStore, type ConfigStoreOptions, type Revision } from "./config-store.js";
export type { Issue } from "./errors.js";
export type { Admin } from "./faces/face.js";
export { type AdminGatewayOptions, createAdminGateway } from "./faces/gateway.js";
export { ADMIN_ROUTES, type AdminRoute } from "./faces/operations.js";
export { type AdminRouterOptions, createAdminRouter } from "./faces/router.js";
export * from "./headless.js";
