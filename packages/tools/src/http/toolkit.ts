import { defineTool, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { offsetParameter } from "../excerpts.js";
import { offerTools, type PrefixOption, type WritesOption } from "../offer-tools.js";
import { parseOptions } from "../options.js";
import { Toolkit } from "../toolkit.js";
import type { Exchange } from "./exchange.js";
import { httpOptions } from "./options.js";

export interface HttpToolkitOptions extends PrefixOption, WritesOption {
  /** When set, the only hosts that may be called: names, "*.domain", addresses or CIDR ranges. */
  allowedHosts?: readonly string[];
  /** Hosts, in the same forms, that may be called although their address is private. */
  allowedPrivateHosts?: readonly string[];
  /** Allows every address, cloud metadata services among them. Prefer `allowedPrivateHosts`. */
  allowPrivate?: boolean;
  /** Where relative URLs start. */
  baseURL?: string;
  /** Sent to the origin of `baseURL`, and no other. */
  headers?: Record<string, string>;
  /** For a whole call, with its redirects. */
  timeoutMs?: number;
  /** Counted after decompression. */
  maxResponseBytes?: number;
  maxRedirects?: number;
  /** Finds a host's addresses, in place of the system's resolver. */
  resolver?: (hostname: string) => Promise<readonly string[]>;
}

/** Web pages and HTTP APIs. Private and special addresses are refused unless allowed. */
export class HttpToolkit extends Toolkit {
  readonly name: string = "http";
  readonly #tools: Tool[];

  constructor(options?: HttpToolkitOptions) {
    super();
    const settings = parseOptions(this.name, httpOptions, options);
    // Loaded on first use, so that an app without this toolkit does not pay for TLS, DNS and compression.
    const send = async (asked: Exchange, signal: AbortSignal): Promise<object> =>
      (await import("./exchange.js")).exchange(asked, settings, signal);
    const target = z.object({
      url: z
        .string()
        .min(1)
        .max(8192)
        .describe(settings.baseURL ? `Absolute, or relative to ${settings.baseURL}` : "An absolute URL"),
      // A list, because not every provider takes an object with open keys.
      headers: z
        .array(z.object({ name: z.string().max(100), value: z.string().max(8192) }))
        .max(30)
        .optional(),
    });
    const fetch = defineTool({
      name: "http_fetch",
      description: "Get a web page as text, or the response of an API to a GET request",
      parameters: target.extend({
        raw: z.boolean().optional().describe("Keep a page's HTML"),
        offset: offsetParameter,
      }),
      execute: (args, { signal }): Promise<object> => send({ ...args, method: "GET" }, signal),
    });
    const request = defineTool({
      name: "http_request",
      description: "Send an HTTP request that changes something",
      parameters: target.extend({
        method: z.enum(["POST", "PUT", "PATCH", "DELETE"]),
        body: z.string().max(1_000_000).optional(),
      }),
      execute: (args, { signal }): Promise<object> => send(args, signal),
    });
    this.#tools = offerTools(settings, [fetch], [request]);
  }

  getTools(): Tool[] {
    return [...this.#tools];
  }
}
