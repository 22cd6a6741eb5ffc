import { type Authenticate, type Identity, KeelsonError } from "@keelson/contracts";
import type { RedisQueue } from "@keelson/queue";
import {
  anonymousAuth,
  anyAuth,
  bearerAuth,
  type CorsHandler,
  corsHandler,
  createRateLimits,
  jwtAuth,
  localAuth,
  type RateLimits,
} from "@keelson/transport";
import { blame } from "../config/blame.js";
import type { Config } from "../config/resolve.js";
import { isLoopback } from "./listen.js";

interface Admission {
  authenticate: Authenticate;
  label: string;
  /** Whether a caller may decide what all users share: an admin or, with no tokens, the local owner. */
  isOperator(identity: Identity): boolean;
}

/** Who may call, from which sites, and how often. */
export interface Access extends Admission {
  rateLimits: RateLimits | undefined;
  cors: CorsHandler | undefined;
}

export async function chooseAccess(config: Config, queue?: RedisQueue): Promise<Access> {
  const { file = "config", rateLimits, cors } = config;
  const sharing = queue && { redis: queue.client, keyPrefix: `${queue.prefix}:rate` };
  return {
    ...(await (config.auth
      ? withTokens(config, config.auth)
      : blame(config.file, () => withoutTokens(config)))),
    rateLimits:
      rateLimits &&
      (await blame(`${file}: rateLimits`, () => createRateLimits({ ...rateLimits, ...sharing }))),
    cors:
      cors && (await blame(`${file}: cors`, () => corsHandler({ ...cors, origins: [cors.origins].flat() }))),
  };
}

async function withTokens(
  { file = "config", server }: Config,
  { tokens, jwt }: NonNullable<Config["auth"]>,
): Promise<Admission> {
  if (server.allowAnonymous)
    throw new KeelsonError(
      "invalid_config",
      "--allow-anonymous contradicts the config's `auth`. Remove one of them.",
    );
  const methods = [
    tokens && (await blame(`${file}: auth.tokens`, () => bearerAuth({ tokens }))),
    jwt && (await blame(`${file}: auth.jwt`, () => jwtAuth(jwt))),
  ];
  return {
    authenticate: anyAuth(methods.filter((method) => method !== undefined)),
    label: [tokens && "bearer tokens", jwt && "JWTs"].filter(Boolean).join(" and "),
    isOperator: ({ admin }) => admin === true,
  };
}

/** An open agent spends its owner's keys, so it is never open by accident. */
function withoutTokens({ server }: Config): Admission {
  const { hostname, advertiseHost, allowAnonymous } = server;
  const allowedHosts = [hostname, advertiseHost ?? [], server.allowedHosts ?? []].flat();
  if (allowAnonymous)
    return {
      authenticate: anonymousAuth({ allowedHosts }),
      label: "anyone who can connect",
      isOperator: () => false,
    };
  if (isLoopback(hostname))
    return {
      authenticate: localAuth({ allowedHosts }),
      label: "this machine only, no token",
      isOperator: () => true,
    };
  throw new KeelsonError(
    "invalid_config",
    `Binding ${hostname} would let anyone who can reach it run your agents with your keys. ` +
      "Add `auth` to the config, or pass --allow-anonymous.",
  );
}
