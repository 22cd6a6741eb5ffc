import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import ipaddr from "ipaddr.js";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");
// Only these two prefixes are plain stand-ins for IPv4. The second is how an IPv6-only network reaches it.
const IPV4_STAND_INS = ["::ffff:0:0/96", "64:ff9b::/96"].map((range) => ipaddr.parseCIDR(range));
// Azure's host agent answers on an address from a public range.
const CLOUD_HOST = "168.63.129.16";

/**
 * Whether an address is an ordinary one on the internet. Anything that is not an IP address is not.
 * @internal
 */
export function isPublicAddress(text: string): boolean {
  const address = parse(text);
  if (address?.range() !== "unicast") return false;
  if (!("parts" in address)) return address.toString() !== CLOUD_HOST;
  // An ISATAP address tunnels to the IPv4 address in its last four bytes.
  const tunnels = address.parts[5] === 0x5efe && [0, 0x200].includes(address.parts[4] ?? 0);
  return address.match(GLOBAL_IPV6) && !tunnels;
}

/** Whether a host name or an address is among `entries`. @internal */
export function matchesHost(entries: readonly string[], host: string): boolean {
  const address = parse(host);
  const name = host.replace(/\.$/, "");
  return entries.some((entry) => {
    const range = asRange(entry);
    if (range || address) return range && address?.kind() === range[0].kind() && address.match(range);
    return entry.startsWith("*.") ? name.endsWith(entry.slice(1)) : name === entry;
  });
}

/** Every address that the system gives for a host. @internal */
export async function systemResolver(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

function parse(text: string): Address | undefined {
  if (!isIP(text) || !ipaddr.isValid(text)) return undefined;
  const address = ipaddr.parse(text);
  const standsIn = address.kind() === "ipv6" && IPV4_STAND_INS.some((range) => address.match(range));
  return standsIn ? ipaddr.fromByteArray(address.toByteArray().slice(12)) : address;
}

function asRange(entry: string): [Address, number] | undefined {
  if (entry.includes("/")) {
    return isIP(entry.split("/")[0] ?? "") && ipaddr.isValidCIDR(entry) ? ipaddr.parseCIDR(entry) : undefined;
  }
  const address = parse(entry);
  return address && [address, address.toByteArray().length * 8];
}
