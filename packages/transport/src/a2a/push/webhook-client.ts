import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { KeelsonError } from "@keelson/contracts";
import { isPublicAddress, matchesHost, systemResolver } from "@keelson/tools/addresses";

export interface WebhookGuard {
  /** Lets webhooks have any address, loopback and the cloud's metadata service among them. */
  allowPrivate?: boolean;
  /** Hosts (`*.example.com` too), addresses or ranges that webhooks may have although they are private. */
  allowedPrivateHosts?: readonly string[];
  /** Gives a host's addresses. The system's resolver by default. */
  resolver?(hostname: string): Promise<readonly string[]>;
}

export interface Notification {
  url: URL;
  headers: Record<string, string>;
  body: string;
}

/** The addresses of `url`'s host. Throws `invalid_input` if one of them may not be called. */
export async function permittedAddresses(url: URL, guard: WebhookGuard): Promise<readonly string[]> {
  const { allowPrivate, resolver = systemResolver } = guard;
  const allowed = (guard.allowedPrivateHosts ?? []).map((entry) => entry.trim().toLowerCase());
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const addresses = isIP(host) ? [host] : await resolver(host);
  const isPermitted = (address: string): boolean => isPublicAddress(address) || matchesHost(allowed, address);
  if (allowPrivate || matchesHost(allowed, host) || addresses.every(isPermitted)) return addresses;
  throw new KeelsonError(
    "invalid_input",
    `The webhook's host, ${host}, has a private address. The server's operator can permit it with allowedPrivateHosts.`,
  );
}

/** Resolves to the status of the reply. It connects to the addresses that it checked, and follows no redirect. */
export async function postNotification(
  { url, headers, body }: Notification,
  guard: WebhookGuard,
  signal: AbortSignal,
): Promise<number> {
  const found = (await permittedAddresses(url, guard)).map((address) => ({ address, family: isIP(address) }));
  const [first] = found;
  if (!first) throw Object.assign(new Error("The host has no address."), { code: "ENOTFOUND" });
  const pinned: LookupFunction = (_host, { all }, done): void =>
    all ? done(null, found) : done(null, first.address, first.family);
  const send = url.protocol === "https:" ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    send(url, { method: "POST", headers, signal, lookup: pinned, agent: false }, (reply) => {
      reply.destroy();
      resolve(reply.statusCode ?? 0);
    })
      .on("error", reject)
      .end(body);
  });
}
