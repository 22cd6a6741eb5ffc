import { isIPv6 } from "node:net";
import type { AuthRequest } from "@keelson/contracts";

/** One subscriber has a whole /64 of IPv6 addresses, and could take a new one for each request. */
export function networkOf(caller: Partial<AuthRequest>, proxies = 0): string {
  const address = addressOf(caller, proxies).replace(/^::ffff:(?=\d+\.)|%.*$/gi, "");
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(":");
}

/** Each proxy adds the address that called it. What comes before those is whatever the caller chose to send. */
function addressOf({ headers, remoteAddress = "" }: Partial<AuthRequest>, proxies: number): string {
  const forwarded = proxies > 0 ? String(headers?.["x-forwarded-for"] ?? "") : "";
  const address = forwarded.split(",").slice(-proxies)[0]?.trim();
  // Some proxies add the port, which changes with each connection.
  return address?.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2") || remoteAddress;
}
