import { isIP } from "node:net";
import { KeelsonError } from "@keelson/contracts";
import { isPublicAddress, matchesHost, systemResolver } from "./addresses.js";
import type { HttpSettings } from "./options.js";

/** The addresses at which `url` may be called. Connect to these alone: a second look-up could answer differently. */
export async function permittedAddresses(url: URL, settings: HttpSettings): Promise<readonly string[]> {
  const { allowedHosts, allowedPrivateHosts = [], allowPrivate, resolver = systemResolver } = settings;
  if (!/^https?:$/.test(url.protocol))
    throw new KeelsonError("invalid_input", "Only http:// and https:// URLs can be called.");
  if (url.username || url.password)
    throw new KeelsonError("invalid_input", "A URL cannot hold a user name or password.");

  // The URL parser has already rewritten forms such as 0x7f.1 as plain addresses.
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (allowedHosts && !matchesHost(allowedHosts, host)) {
    throw new KeelsonError(
      "forbidden",
      `${host} may not be called. The allowed hosts are: ${allowedHosts.join(", ") || "none"}.`,
    );
  }
  const addresses = isIP(host) ? [host] : await resolver(host);
  if (addresses.length === 0 || !addresses.every(isIP)) {
    throw new KeelsonError("not_found", `${host} has no address. Check the URL.`);
  }
  if (allowPrivate || matchesHost(allowedPrivateHosts, host)) return addresses;
  if (addresses.every((address) => isPublicAddress(address) || matchesHost(allowedPrivateHosts, address)))
    return addresses;
  throw new KeelsonError(
    "forbidden",
    `${host} has a private or special address, so it was not called. Do not try another way: only the toolkit's allowedPrivateHosts can permit it.`,
  );
}
