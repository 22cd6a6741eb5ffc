import { isIPv6 } from "node:net";
import { allowancesSchema } from "@keelson/admin/headless";
import {
  agentBlueprintSchema,
  memoryBlueprintSchema,
  teamBlueprintSchema,
  workflowBlueprintSchema,
} from "@keelson/contracts";
import * as z from "zod";
import {
  eventsSchema,
  openTelemetrySchema,
  pushNotificationsSchema,
  remoteAgentSchema,
} from "./a2a-schema.js";
import { authSchema, corsSchema, rateLimitsSchema } from "./access-schema.js";
import { copilotSchema, openCodeSchema } from "./coding-schema.js";

const count = z.int().positive();
const text = z.string().trim().min(1);
const PORT_RULE = "Expected a port from 0 to 65535";

const UNITS_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION_RULE = 'Expected a duration such as "90d", "12h", "30m" or "45s"';

const duration = z
  .string(DURATION_RULE)
  .trim()
  .regex(/^[1-9]\d{0,5} ?[smhd]$/, DURATION_RULE)
  .transform((value) => Number.parseInt(value, 10) * (UNITS_MS[value.slice(-1)] ?? 0));

function isAdvertisable(host: string): boolean {
  if (host.includes("://")) return /^https?:\/\/[^\s?#@]+$/i.test(host) && URL.canParse(host);
  return isIPv6(host) || (/^[^\s/?#@]+$/.test(host) && URL.canParse(`http://${host}`));
}

const serverSchema = z.strictObject({
  port: z.int(PORT_RULE).min(0, PORT_RULE).max(65_535, PORT_RULE).optional(),
  hostname: text.optional(),
  advertiseHost: text
    .refine(
      isAdvertisable,
      'Expected a host, "host:port", or a whole URL such as "https://example.com/agent"',
    )
    .optional(),
  allowedHosts: z.array(text).optional(),
  allowAnonymous: z.boolean().optional(),
  streamArtifacts: z.boolean().optional(),
  console: z.boolean().optional(),
});

const skillSchema = z.strictObject({
  id: text,
  name: text,
  description: text,
  tags: z.array(text).optional(),
  examples: z.array(text).optional(),
  inputModes: z.array(text).optional(),
  outputModes: z.array(text).optional(),
});

const agentCardSchema = z.strictObject({
  name: text.optional(),
  description: text.optional(),
  version: text.optional(),
  protocolVersion: text
    .regex(/^(0\.3|1\.0)(\.\d+)?$/, 'Expected "0.3.0" or "1.0", both of which are served')
    .optional(),
  streaming: z.boolean().optional(),
  skills: z.array(skillSchema).optional(),
  provider: z.strictObject({ organization: text, url: text.optional() }).optional(),
  documentationUrl: text.optional(),
  iconUrl: text.optional(),
});

// Other programs read LOG_LEVEL too, so their names for a level are understood.
const LEVEL_SYNONYMS: Readonly<Record<string, string>> = {
  trace: "debug",
  verbose: "debug",
  warning: "warn",
  fatal: "error",
  critical: "error",
};

const loggingSchema = z.strictObject({
  level: z
    .preprocess(
      (level: string) => LEVEL_SYNONYMS[String(level).toLowerCase()] ?? level,
      z.enum(["debug", "info", "warn", "error", "silent"]),
    )
    .optional(),
  format: z.enum(["json", "pretty"]).optional(),
});

const storageSchema = z
  .strictObject({ url: text.optional(), module: text.optional(), options: z.unknown().optional() })
  .refine(
    ({ url, module }) => (url === undefined) !== (module === undefined),
    "Give either `url` or `module`",
  )
  .refine(
    ({ module, options }) => module !== undefined || options === undefined,
    "`options` goes with `module`",
  );

const queueSchema = z.strictObject({
  url: text.optional(),
  prefix: text.optional(),
  concurrency: z.int().nonnegative().optional(),
  maxWaiting: count.optional(),
});

const recoverySchema = z.strictObject({
  enabled: z.boolean().optional(),
  afterMs: count.min(500).max(3_600_000).optional(),
  drainMs: z.int().nonnegative().max(3_600_000).optional(),
});

const files = { instructions: text.optional(), skills: z.array(text).optional() };

const agentSchema = agentBlueprintSchema.extend({
  memory: z.union([z.boolean(), memoryBlueprintSchema.extend(files)]).optional(),
  contextFile: z.union([text, z.literal(false)]).optional(),
});

function uniquelyNamed<Entity extends { name: string }, Input>(
  plural: string,
  schema: z.ZodType<Entity, Input>,
): z.ZodOptional<z.ZodType<Entity[], Input[]>> {
  return z
    .array(schema)
    .superRefine((entities, context) => {
      for (const [index, { name }] of entities.entries()) {
        if (entities.findIndex((entity) => entity.name === name) === index) continue;
        context.addIssue({
          code: "custom",
          path: [index, "name"],
          message: `Two ${plural} are named "${name}"`,
        });
      }
    })
    .optional();
}

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  server: serverSchema.optional(),
  agentCard: agentCardSchema.optional(),
  pushNotifications: pushNotificationsSchema.optional(),
  events: eventsSchema.optional(),
  openTelemetry: openTelemetrySchema.optional(),
  logging: loggingSchema.optional(),
  storage: storageSchema.optional(),
  queue: queueSchema.optional(),
  recovery: recoverySchema.optional(),
  monitoring: z
    .strictObject({ port: serverSchema.shape.port.unwrap(), hostname: text.optional() })
    .optional(),
  retention: z.strictObject({ sessions: duration.optional(), runs: duration.optional() }).optional(),
  limits: z
    .strictObject({
      maxBodyBytes: count.optional(),
      maxJsonDepth: count.optional(),
      maxRunsInFlight: count.optional(),
    })
    .optional(),
  auth: authSchema.optional(),
  admin: z.strictObject({ enabled: z.boolean(), allow: allowancesSchema }).partial().optional(),
  rateLimits: rateLimitsSchema.optional(),
  cors: corsSchema.optional(),
  agents: uniquelyNamed("agents", agentSchema),
  remoteAgents: uniquelyNamed("remote agents", remoteAgentSchema),
  opencode: openCodeSchema.optional(),
  copilot: copilotSchema.optional(),
  teams: uniquelyNamed("teams", teamBlueprintSchema),
  workflows: uniquelyNamed("workflows", workflowBlueprintSchema),
  memory: z.strictObject(files).optional(),
  // Their packages check these.
  toolkits: z.record(z.string(), z.unknown()).optional(),
  mcp: z.record(z.string(), z.unknown()).optional(),
  mcpServers: z.record(z.string(), z.unknown()).optional(),
});

export type ConfigAgent = z.output<typeof agentSchema>;
/** A config as it is written in a file. */
export type ConfigInput = z.input<typeof configSchema>;
export type ConfigFile = z.output<typeof configSchema>;
