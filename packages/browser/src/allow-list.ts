import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import { KeelsonError } from "@keelson/contracts";
import { isPublicAddress, matchesHost, systemResolver } from "@keelson/tools/addresses";

export interface AllowListOptions {
  /**
   * Such as `example.com`, `*.example.com`, `localhost:3000` or `10.0.0.0/8`. Every public host by default.
   * Listing an address or `localhost` permits it though it is private.
   */
  allowedDomains?: readonly string[];
  /** More hosts, in the same forms, that are permitted even where they lead to a private address. */
  allowedPrivateHosts?: readonly string[];
  /** Gives a host's addresses, in place of the system's resolver. */
  resolver?: (hostname: string) => Promise<readonly string[]>;
}

interface Entry {
  host: string;
  port?: number;
}

const NAME = /^(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*$/;

/** Decides where a browser may connect. */
export class AllowList {
  readonly #domains: Entry[] | undefined;
  readonly #private: Entry[];
  readonly #resolver: NonNullable<AllowListOptions["resolver"]>;

  constructor({ allowedDomains, allowedPrivateHosts = [], resolver = systemResolver }: AllowListOptions) {
    this.#domains = allowedDomains === undefined ? undefined : readEntries("allowedDomains", allowedDomains);
    this.#private = [
      ...readEntries("allowedPrivateHosts", allowedPrivateHosts),
      ...(this.#domains ?? []).filter(({ host }) => host === "localhost" || isAddressOrRange(host)),
    ];
    this.#resolver = resolver;
  }

  /** For the model, so that it does not spend steps on finding out. */
  describe(): string {
    if (!this.#domains) return "You may visit public web sites.";
    const entries = new Set([...this.#domains, ...this.#private]);
    const names = [...entries].map(({ host, port }) => (port ? `${host}:${port}` : host));
    return `You may visit only: ${names.join(", ") || "nothing"}.`;
  }

  /** Where `url` may be reached. Connect to these alone: a second look-up could answer differently. */
  async addressesOf(url: URL): Promise<readonly string[]> {
    if (!/^https?:$/.test(url.protocol))
      throw new KeelsonError("forbidden", "Only http:// and https:// addresses can be opened.");
    const host = url.hostname.replace(/^\[|\]$/g, "");
    const isAmong = (entries: Entry[], name: string): boolean =>
      entries.some((entry) => (entry.port ?? portOf(url)) === portOf(url) && matchesHost([entry.host], name));
    const mayBePrivate = isAmong(this.#private, host);
    // Before the look-up, which could itself carry data out.
    if (this.#domains && !mayBePrivate && !isAmong(this.#domains, host))
      throw new KeelsonError("forbidden", `${url.host} is blocked: it is not in allowedDomains.`);

    const addresses = isIP(host) ? [host] : await this.#resolver(host).catch((): string[] => []);
    if (addresses.length === 0 || !addresses.every(isIP))
      throw new KeelsonError("not_found", `${host} has no address.`);
    if (mayBePrivate || addresses.every((ip) => isPublicAddress(ip) || isAmong(this.#private, ip)))
      return addresses;
    throw new KeelsonError(
      "forbidden",
      `${url.host} is blocked: it has a private address, and is not in allowedPrivateHosts.`,
    );
  }
}

export function portOf({ port, protocol }: URL): number {
  return Number(port) || (protocol === "https:" ? 443 : 80);
}

function readEntries(option: string, given: readonly string[]): Entry[] {
  if (!Array.isArray(given))
    throw new KeelsonError(
      "invalid_config",
      `BrowserAgent: ${option} must be a list, such as ["example.com"].`,
    );
  return given.map((text) => {
    const entry = typeof text === "string" ? readEntry(text.trim()) : undefined;
    if (entry) return entry;
    throw new KeelsonError(
      "invalid_config",
      `BrowserAgent: ${JSON.stringify(text)} in ${option} is not a host. ` +
        'Write "example.com", "*.example.com", "localhost:3000" or "10.0.0.0/8", with no scheme or path.',
    );
  });
}

function readEntry(text: string): Entry | undefined {
  if (isAddressOrRange(text)) return { host: text };
  const [, name = "", digits] = /^(\[.+\]|[^:/\\?#@]+)(?::(\d+))?$/.exec(text) ?? [];
  const host = domainToASCII(name).replace(/^\[|\]$|\.$/g, "");
  const port = digits === undefined ? undefined : Number(digits);
  if (port !== undefined && (port < 1 || port > 65_535)) return undefined;
  return isIP(host) || NAME.test(host) ? { host, port } : undefined;
}

function isAddressOrRange(text: string): boolean {
  const [, address = "", bits = "0"] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
}
