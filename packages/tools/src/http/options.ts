import { isIP } from "node:net";
import * as z from "zod";
import {
  baseUrlField,
  countField,
  field,
  flagField,
  prefixField,
  serviceUrl,
  timeoutField,
  writesField,
} from "../options.js";
import { areValidHeaders } from "./headers.js";

export type Resolver = (hostname: string) => Promise<readonly string[]>;

/** Whether `entry` is a host name, "*.domain", an address or a CIDR range. */
function isHostEntry(entry: string): boolean {
  const [, address = "", bits = "0"] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const family = isIP(address);
  return family ? Number(bits) <= (family === 4 ? 32 : 128) : /^(\*\.)?([\w-]+\.)*[\w-]+$/.test(entry);
}

const host = z.string().trim().toLowerCase().refine(isHostEntry, {
  error: 'Expected a host name, "*.domain", an address or a CIDR range, with no scheme or port',
});
// One string is how an environment variable or a form gives a list.
const hosts = z.preprocess(
  (value) => (typeof value === "string" ? value.split(",") : value),
  z.array(host).optional(),
);

// Checked as a whole, because the path of a failing entry could itself be a misplaced secret.
const headers = z.custom<Record<string, string>>(areValidHeaders, {
  error: "Expected header names, each with one line of text",
});

export const httpConfig = z.strictObject({
  allowedHosts: field(hosts, { type: "list", description: "When set, the only hosts that may be called" }),
  allowedPrivateHosts: field(hosts, {
    type: "list",
    privileged: true,
    description: "Hosts, addresses or ranges that may be called although they are private",
  }),
  allowPrivate: flagField("Allow every private and special address, cloud metadata services among them", {
    privileged: true,
  }),
  writes: writesField,
  baseURL: baseUrlField(
    serviceUrl.optional(),
    "Where relative URLs start, and the only origin that gets the headers",
  ),
  headers: field(headers.optional(), {
    type: "record",
    secret: true,
    description: "Headers for baseURL, such as Authorization",
  }),
  timeoutMs: timeoutField,
  maxResponseBytes: countField("How much of a response is read, after decompression", 2 * 1024 * 1024, {
    max: 256 * 1024 * 1024,
  }),
  maxRedirects: countField("How many redirects are followed", 5, { min: 0, max: 20 }),
  prefix: prefixField,
});

export const httpOptions = httpConfig
  .extend({
    resolver: z
      .custom<Resolver>((value) => typeof value === "function", { error: "Expected a function" })
      .optional(),
  })
  .refine(({ headers = {}, baseURL }) => baseURL || Object.keys(headers).length === 0, {
    path: ["headers"],
    error: "Set baseURL too, so that they go to that origin and not to any that the model picks",
  });

export type HttpSettings = z.output<typeof httpOptions>;
