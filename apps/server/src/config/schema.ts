import {
  agentBlueprintSchema,
  memoryBlueprintSchema,
  teamBlueprintSchema,
  workflowBlueprintSchema,
} from "@keelson/contracts";
import * as z from "zod";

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

export const serverSchema = z.strictObject({
  port: z.int(PORT_RULE).min(0, PORT_RULE).max(65_535, PORT_RULE).optional(),
  hostname: text.optional(),
  advertiseHost: text.optional(),
  allowedHosts: z.array(text).optional(),
  allowAnonymous: z.boolean().optional(),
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

const tokenSchema = z.strictObject({ token: text, userId: text.max(200), admin: z.boolean().optional() });

const files = { instructions: text.optional(), skills: z.array(text).optional() };

const agentSchema = agentBlueprintSchema.extend({
  memory: z.union([z.boolean(), memoryBlueprintSchema.extend(files)]).optional(),
});

function uniquelyNamed<Entity extends { name: string }>(
  plural: string,
  schema: z.ZodType<Entity>,
): z.ZodOptional<z.ZodType<Entity[]>> {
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
  storage: storageSchema.optional(),
  retention: z.strictObject({ sessions: duration.optional(), runs: duration.optional() }).optional(),
  limits: z
    .strictObject({
      maxBodyBytes: count.optional(),
      maxJsonDepth: count.optional(),
      maxRunsInFlight: count.optional(),
    })
    .optional(),
  auth: z.strictObject({ tokens: z.array(tokenSchema).min(1) }).optional(),
  agents: uniquelyNamed("agents", agentSchema),
  teams: uniquelyNamed("teams", teamBlueprintSchema),
  workflows: uniquelyNamed("workflows", workflowBlueprintSchema),
  memory: z.strictObject(files).optional(),
  // Their packages check these.
  toolkits: z.record(z.string(), z.unknown()).optional(),
  mcp: z.record(z.string(), z.unknown()).optional(),
  mcpServers: z.record(z.string(), z.unknown()).optional(),
});

export type ConfigAgent = z.output<typeof agentSchema>;
export type ConfigFile = z.output<typeof configSchema>;
