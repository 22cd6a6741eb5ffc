import { agentBlueprintSchema } from "@keelson/contracts";
import * as z from "zod";

const count = z.int().positive();
const text = z.string().trim().min(1);
const headers = z.record(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
  z
    .string()
    .trim()
    .regex(/^[\t -~\u0080-\u00ff]*$/, "A header's value is one line of Latin-1 text"),
  {
    error: ({ code }): string | undefined =>
      code === "invalid_key" ? "This is not the name of a header" : undefined,
  },
);
const address = z
  .url({ protocol: /^https?$/, error: "Expected an http:// or https:// address" })
  .refine(
    (url) => !/^https?:\/\/[^/?#]*@/i.test(url),
    "An address cannot hold a user name or password. Put them in a header",
  );
// With a scheme, a port or a path it would match nothing, and no one would be told why.
const privateHost = text.refine(
  (entry) =>
    /^(?:\*\.)?[\w.-]+$/.test(entry) || z.union([z.ipv6(), z.cidrv4(), z.cidrv6()]).safeParse(entry).success,
  'Expected a host, an address or a range, with no scheme or port, such as "localhost", "*.corp.example" or "10.0.0.0/8"',
);

export const eventsSchema = z
  .strictObject({
    enabled: z.boolean(),
    transport: z.enum(["a2a", "http"]),
    httpUrl: address,
    httpHeaders: headers,
  })
  .partial()
  .refine(({ enabled, transport, httpUrl }) => enabled === false || transport !== "http" || httpUrl, {
    path: ["httpUrl"],
    error: 'This is required with "transport": "http"',
  })
  .refine(({ enabled, transport, httpUrl }) => enabled === false || transport === "http" || !httpUrl, {
    path: ["transport"],
    error: 'Set this to "http" for events to go to httpUrl',
  });

export const openTelemetrySchema = z
  .strictObject({ url: address, headers, serviceName: text, captureContent: z.boolean() })
  .partial();

export const pushNotificationsSchema = z
  .strictObject({
    enabled: z.boolean(),
    allowPrivate: z.boolean(),
    allowedPrivateHosts: z.array(privateHost),
    retryDelaysMs: z.array(count.max(86_400_000)),
    timeoutMs: count,
  })
  .partial();

export const remoteAgentSchema = agentBlueprintSchema.pick({ name: true, description: true }).extend({
  url: address,
  token: text.optional(),
  headers: headers.optional(),
  allowedOrigins: z.array(address).optional(),
  agentName: text.optional(),
  timeoutMs: count.optional(),
});
