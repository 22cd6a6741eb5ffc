export type { Authenticate, AuthRequest, Caller, Identity } from "@keelson/contracts";
export type { PushOptions } from "./a2a/push/webhooks.js";
export { type A2AServer, type A2AServerOptions, createA2AServer } from "./a2a/server.js";
export { anyAuth } from "./auth/any-auth.js";
export { type BearerAuthOptions, bearerAuth } from "./auth/bearer-auth.js";
export { type ClaimRule, type JwtAuthOptions, jwtAuth } from "./auth/jwt-auth.js";
export { extractApiKey } from "./auth/provider-keys.js";
export {
  createRateLimits,
  type RateLimit,
  type RateLimitOptions,
  type RateLimits,
} from "./auth/rate-limits.js";
export { serviceUserId } from "./auth/service-users.js";
export { anonymousAuth, localAuth, type TokenlessAuthOptions } from "./auth/tokenless-auth.js";
export { type CorsHandler, type CorsOptions, corsHandler } from "./http/cors.js";
export { errorHandler, notFoundHandler } from "./http/error-handlers.js";
export { createOpenAIRouter, type OpenAIRouterOptions } from "./openai/router.js";
export { RemoteAgent, type RemoteAgentOptions } from "./remote/remote-agent.js";
export { healthHandler } from "./rest/health.js";
export { type AgentRouterOptions, createAgentRouter } from "./rest/router.js";
export { createRouteGuard, type RouteGuard } from "./route-guard.js";
export type { ServiceOptions } from "./service.js";
export { GATEWAY_EVENTS, type GatewayAck, type GatewayEvent } from "./socket/events.js";
export { type AgentGatewayOptions, createAgentGateway } from "./socket/gateway.js";
export { type HttpTraceSinkOptions, httpTraceSink } from "./trace/http-sink.js";
export { TRACE_EXTENSION, type TraceEvent } from "./trace/trace-event.js";
export { type TraceSink, traceRuns } from "./trace/trace-runs.js";
