import * as z from "zod";
import { conditionSchema } from "./conditions.js";
import type { Model } from "./model.js";
import { LONGEST_TIMER_MS } from "./waiting.js";

const count = z.int().positive();
const duration = count.max(LONGEST_TIMER_MS);

const providerConfigSchema = z.strictObject({
  apiKey: z.string().optional(),
  baseURL: z.url({ protocol: /^https?$/, error: "Expected an http:// or https:// address" }).optional(),
  headers: z.record(z.string(), z.string()).optional(),
  maxRetries: z.int().nonnegative().optional(),
  timeoutMs: duration.optional(),
  /** OpenAI only. */
  api: z.enum(["chat", "responses"]).optional(),
  /** Vertex AI only. */
  project: z.string().optional(),
  location: z.string().optional(),
});

const modelChoiceSchema = z.strictObject({
  /** When absent, `model` is "provider/model". */
  provider: z.string().min(1).optional(),
  model: z.string().min(1),
  providerConfig: providerConfigSchema.optional(),
  /** "nas" has this model ask for tools in plain JSON. A fallback does not inherit it. */
  toolMode: z.enum(["native", "nas"]).optional(),
});

const modelBlueprintSchema = modelChoiceSchema.extend({
  /** Tried in order when the model before fails. */
  fallbacks: z.array(modelChoiceSchema).optional(),
});

const embedderBlueprintSchema = modelChoiceSchema
  .omit({ toolMode: true })
  .extend({ dimensions: count.optional() });

const embedderChoiceSchema = z.union([z.string().min(1), embedderBlueprintSchema]);

const vectorStoreBlueprintSchema = z.strictObject({
  url: z.string().min(1),
  /** Qdrant only. */
  apiKey: z.string().optional(),
  collection: z.string().optional(),
});

const flag = z.boolean().optional();

export const memoryBlueprintSchema = z.strictObject({
  maxMessages: count.optional(),
  maxTokens: count.optional(),
  summaries: flag,
  recall: flag,
  userFacts: flag,
  userProfile: flag,
  entities: flag,
  decisions: flag,
  learnings: z
    .union([
      z.boolean(),
      z.strictObject({
        vectorStore: vectorStoreBlueprintSchema.optional(),
        embedder: embedderChoiceSchema.optional(),
      }),
    ])
    .optional(),
  graph: z
    .union([z.boolean(), z.strictObject({ store: z.enum(["storage", "memory"]).optional() })])
    .optional(),
  procedures: flag,
  tools: flag,
  contextBudget: z
    .strictObject({ maxTokens: count.optional(), priorities: z.record(z.string(), z.number()).optional() })
    .optional(),
  model: z.union([z.string().min(1), modelBlueprintSchema]).optional(),
  embedder: embedderChoiceSchema.optional(),
  vectorStore: vectorStoreBlueprintSchema.optional(),
  minSimilarity: z.number().min(-1).max(1).optional(),
  maxCacheBytes: count.optional(),
});

const toolUseSchema = z.strictObject({
  name: z.string(),
  /** Always, when a condition on `args` holds or cannot be judged, or for these tools of a toolkit or server. */
  needsApproval: z.union([z.literal(true), z.array(z.string()).min(1), conditionSchema]).optional(),
});

// Scripts such as Devanagari and Thai need marks. One that could be part of its letter would let two names look alike.
const nameSchema = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]{0,63}$/u, {
    error: 'Use up to 64 letters, digits, spaces, "_", "." or "-"',
    abort: true,
  })
  .refine((name) => !/\p{M}/u.test(name) || name.normalize("NFC").length >= name.length, {
    error: ({ input }): string =>
      `An accent is a separate character here (Unicode NFD). Use the composed form, "${String(input).normalize("NFC")}"`,
  });

/** An agent as data: an entry of the config file's `agents`. */
export const agentBlueprintSchema = modelBlueprintSchema.extend({
  name: nameSchema,
  description: z.string().optional(),
  instructions: z.string().optional(),
  tools: z.array(z.union([z.string(), toolUseSchema])).optional(),
  temperature: z.number().min(0).max(2).optional(),
  maxOutputTokens: count.optional(),
  reasoning: z.enum(["none", "low", "medium", "high"]).optional(),
  maxSteps: count.optional(),
  toolTimeoutMs: duration.optional(),
  maxToolOutputBytes: count.optional(),
  /** "ask" has a person decide whether a tool call that a crash cut short is made again. */
  onUnknownOutcome: z.enum(["report", "ask"]).optional(),
  /** `false` keeps no history. */
  memory: z.union([z.boolean(), memoryBlueprintSchema]).optional(),
});

/** A team as data: an entry of the config file's `teams`. In `handoff` mode it needs no model. */
export const teamBlueprintSchema = agentBlueprintSchema
  .pick({ name: true, description: true, instructions: true, memory: true, maxSteps: true })
  .extend(modelBlueprintSchema.partial().shape)
  .extend({
    mode: z.enum(["route", "coordinate", "broadcast", "collaborate", "handoff"]),
    /** Each is an agent's name, or `team:name` or `workflow:name`. */
    members: z.array(z.string()).min(1),
    maxRounds: count.optional(),
    maxHandoffs: count.optional(),
  });

export type TeamBlueprint = z.infer<typeof teamBlueprintSchema>;
export type ProviderConfig = z.infer<typeof providerConfigSchema>;
export type ModelBlueprint = z.infer<typeof modelBlueprintSchema>;
export type EmbedderBlueprint = z.infer<typeof embedderBlueprintSchema>;
export type VectorStoreBlueprint = z.infer<typeof vectorStoreBlueprintSchema>;
export type MemoryBlueprint = z.infer<typeof memoryBlueprintSchema>;
export type AgentBlueprint = z.infer<typeof agentBlueprintSchema>;

/** Turns a blueprint, or a "provider/model" string, into a Model. Throws `invalid_config` if it cannot. */
export interface ModelResolver {
  /** Each `toolMode` that it honours. When absent, "native" alone. */
  readonly toolModes?: readonly NonNullable<ModelBlueprint["toolMode"]>[];
  resolve(model: string | ModelBlueprint): Model;
}
