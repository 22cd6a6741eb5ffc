import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, BlockList, isIP, isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { errorMessage, KeelsonError } from "@keelson/contracts";
import type { Config } from "../config/resolve.js";

// Node's default of 511 drops connections when thousands of streams open at once.
const BACKLOG = 4096;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

/** Resolves to the port, which the system chooses when the config says 0. */
export async function listen(
  server: Server,
  { hostname, port }: { hostname: string; port: number },
): Promise<number> {
  try {
    await once(server.listen({ port, host: hostname, backlog: BACKLOG }), "listening");
    return (server.address() as AddressInfo).port;
  } catch (cause) {
    const problems: Record<string, string> = {
      EADDRINUSE: `Port ${port} is already in use on ${hostname}. Stop what is using it, or choose another with --port.`,
      EACCES: `This user may not listen on port ${port}. Choose one above 1023 with --port.`,
      EADDRNOTAVAIL: foreign(hostname),
      ENOTFOUND: foreign(hostname),
    };
    const problem = problems[(cause as NodeJS.ErrnoException).code ?? ""];
    throw new KeelsonError(
      "invalid_config",
      problem ?? `Cannot listen on ${hostname}: ${errorMessage(cause)}`,
      { cause },
    );
  }
}

/** What can be known of `listen` without it. A host name is not looked up. */
export function checkAddress({ hostname }: Config["server"]): void {
  if (!isIP(hostname) || isLoopback(hostname)) return;
  const own = new BlockList();
  const addresses = Object.values(networkInterfaces()).flatMap((list = []) =>
    list.map(({ address }) => address),
  );
  for (const address of ["0.0.0.0", "::", ...addresses]) own.addAddress(address, familyOf(address));
  if (!own.check(hostname, familyOf(hostname))) throw new KeelsonError("invalid_config", foreign(hostname));
}

export function isLoopback(hostname: string): boolean {
  return isIP(hostname)
    ? LOOPBACK.check(hostname, familyOf(hostname))
    : hostname.toLowerCase() === "localhost";
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return isIPv6(address) ? "ipv6" : "ipv4";
}

function foreign(hostname: string): string {
  return `${hostname} is not an address of this machine. Check --hostname and the HOSTNAME variable.`;
}

export function httpUrl(host: string, port: number): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "localhost" : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

/** Behind a proxy the port or the scheme differs, so `host` may also be "host:port" or a whole URL. */
export function advertisedUrl(host: string, port: number): string {
  if (host.includes("://")) return host;
  return /:\d+$/.test(host) && !isIPv6(host) ? `http://${host}` : httpUrl(host, port);
}
