import { BlockList, isIP } from "node:net";
import { type Authenticate, KeelsonError } from "@keelson/contracts";
import { anonymousAuth, bearerAuth, localAuth } from "@keelson/transport";
import type { Config } from "./config/resolve.js";

export interface Access {
  authenticate: Authenticate;
  label: string;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** Decides who may call. An open agent spends its owner's keys, so it is never open by accident. */
export function chooseAccess({ auth, server }: Config): Access {
  const { hostname, advertiseHost, allowAnonymous } = server;
  if (auth && allowAnonymous) {
    throw new KeelsonError(
      "invalid_config",
      "--allow-anonymous contradicts the config's `auth`. Remove one of them.",
    );
  }
  if (auth) return { authenticate: bearerAuth(auth), label: "bearer tokens" };
  const allowedHosts = [hostname, advertiseHost ?? [], server.allowedHosts ?? []].flat();
  if (allowAnonymous)
    return { authenticate: anonymousAuth({ allowedHosts }), label: "anyone who can connect" };
  if (isLoopback(hostname))
    return { authenticate: localAuth({ allowedHosts }), label: "this machine only, no token" };
  throw new KeelsonError(
    "invalid_config",
    `Binding ${hostname} would let anyone who can reach it run your agents with your keys. ` +
      "Add `auth` to the config, or pass --allow-anonymous.",
  );
}

function isLoopback(hostname: string): boolean {
  const family = isIP(hostname);
  return family
    ? LOOPBACK.check(hostname, family === 6 ? "ipv6" : "ipv4")
    : hostname.toLowerCase() === "localhost";
}
