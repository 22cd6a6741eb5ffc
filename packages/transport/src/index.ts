export type { Authenticate, AuthRequest, Identity } from "@keelson/contracts";
export { type A2AServerOptions, createA2AServer } from "./a2a/server.js";
export { type BearerAuthOptions, bearerAuth } from "./auth/bearer-auth.js";
export { extractApiKey } from "./auth/provider-keys.js";
export { anonymousAuth, localAuth, type TokenlessAuthOptions } from "./auth/tokenless-auth.js";
export { errorHandler, notFoundHandler } from "./http/error-handlers.js";
export { healthHandler } from "./rest/health.js";
export { type AgentRouterOptions, createAgentRouter } from "./rest/router.js";
