import { agentBlueprintSchema } from "@keelson/contracts";
import * as z from "zod";

const count = z.int().positive();
const text = z.string().trim().min(1);
const headers = z.record(z.string(), z.string());
const address = z.url({ protocol: /^https?$/, error: "Expected an http:// or https:// address" });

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
    allowedPrivateHosts: z.array(text),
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
