import { ADMIN_ROUTES, type AdminRoute, allowancesSchema } from "@keelson/admin";
import * as z from "zod";
import type { Operation, Section } from "./operation.js";

const count = z.int().min(1);
const names = z.array(z.string());
const version = count.optional().describe("The version last seen. Another one is a 409.");
const entityName = z.object({ kind: z.string(), name: z.string() });

// An outline, since OpenAPI 3.0 cannot hold the blueprints' recursive schemas in place.
const blueprint = z
  .looseObject({ version })
  .describe("A blueprint. GET /admin/schemas has each kind's fields.");
const entity = z
  .looseObject({
    source: z.enum(["admin", "config", "code"]),
    readOnly: z.boolean(),
    usedBy: z.array(entityName),
    version: count.optional(),
    createdAt: z.string().optional(),
    updatedAt: z.string().optional(),
    updatedBy: z.string().nullish(),
    problem: z.string().optional().describe("Why it is not live"),
    toolNames: names.optional(),
  })
  .describe("Its blueprint, with secrets masked, and these fields");
const revision = z.object({
  version: count,
  action: z.enum(["created", "updated", "deleted"]),
  by: z.string().nullable(),
  byOrgId: z.string().optional(),
  at: z.string(),
  changes: names,
  blueprint: z.looseObject({}).optional(),
  rolledBackTo: count.optional(),
});
const issues = z.array(z.object({ path: z.array(z.union([z.string(), z.int()])), message: z.string() }));
const verdict = z.object({ valid: z.boolean(), issues });
const tool = z.object({ name: z.string(), description: z.string(), parameters: names });
const toolkit = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  requiresCredentials: z.boolean(),
  configFields: z.array(z.looseObject({ name: z.string(), secret: z.boolean(), privileged: z.boolean() })),
});
const error = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    issues: issues.optional(),
    usedBy: z.array(entityName).optional(),
    version: count.optional(),
  }),
});

const EXAMPLES: Readonly<Record<string, object>> = {
  agent: { name: "example", provider: "openai", model: "gpt-4o", tools: ["calculate"] },
  team: { name: "example", mode: "handoff", members: ["assistant"] },
  workflow: { name: "example", steps: [{ name: "ask", agent: "assistant" }] },
  "toolkit-config": { toolkitId: "http", instanceName: "example", config: {}, enabled: true },
};

type Facts = [summary: string, reply: z.ZodType, more?: Pick<Operation, "body" | "query">];

/** By the event's name after "admin.". */
const DISCOVERY: Readonly<Record<string, Facts>> = {
  "tools.list": ["List the tools", z.array(tool)],
  "tools.get": ["Get a tool", tool],
  "tools.schema": ["Get the JSON Schema of a tool's arguments", z.looseObject({})],
  "tool-sets.list": ["List the sets of tools", z.array(z.object({ name: z.string(), tools: names }))],
  "toolkit-catalog.list": ["List the kinds of toolkit", z.array(toolkit)],
  "toolkit-catalog.get": ["Get a kind of toolkit", toolkit],
  "providers.list": ["List the model providers", z.array(z.object({ name: z.string() }))],
  "schemas.get": ["Get the JSON Schemas of the blueprints", z.record(z.string(), z.looseObject({}))],
  "status.get": [
    "See what is allowed, and what is broken",
    z.object({
      canStoreSecrets: z.boolean(),
      allow: allowancesSchema,
      problems: z.array(entityName.extend({ message: z.string() })),
    }),
  ],
  "users.list": [
    "List the users who have data",
    z.array(z.object({ userId: z.string(), orgId: z.string().optional() })),
    { query: z.object({ after: z.string(), afterOrgId: z.string(), limit: count.max(1000) }).partial() },
  ],
};

function factsOf(subject: string, verb: string): Facts | undefined {
  const example = EXAMPLES[subject];
  if (!example) return DISCOVERY[`${subject}.${verb}`];
  const noun = subject.replace("-", " ");
  const whole = { body: { schema: blueprint, example } };
  const change = subject === "toolkit-config" ? { enabled: false } : { description: "An example" };
  const page = z.object({ before: count, limit: count.max(200) }).partial();
  const rollback = { schema: z.object({ to: count, version }), example: { to: 1 } };
  const facts: Record<string, Facts> = {
    list: [`List the ${noun}s`, z.array(entity)],
    create: [`Create one ${noun}`, entity, whole],
    validate: [`Try out a new ${noun}`, verdict, whole],
    get: [`Get one ${noun}`, entity],
    update: [`Replace one ${noun}`, entity, whole],
    patch: [`Change fields of one ${noun}`, entity, { body: { schema: blueprint, example: change } }],
    delete: [
      `Delete one ${noun}`,
      z.looseObject({ deleted: z.literal(true) }),
      { query: z.object({ version }) },
    ],
    "validate-update": [`Try out a changed ${noun}`, verdict, whole],
    revisions: [`List the revisions of one ${noun}`, z.array(revision), { query: page }],
    rollback: [`Roll one ${noun} back`, entity, { body: rollback }],
  };
  return facts[verb];
}

function toOperation({ method, path, event }: AdminRoute): Operation {
  const [, subject = "", verb = ""] = event.split(".");
  const facts = factsOf(subject, verb);
  if (!facts) throw new Error(`${event} is missing from the OpenAPI document.`);
  const [summary, json, more] = facts;
  const parameter = subject.replace(/s$|-.*/, "");
  return {
    id: event.replace(/[.-](\w)/g, (_match, letter: string) => letter.toUpperCase()),
    route: `${method.toUpperCase()} /admin${path.replace(/:\w+/, `{${parameter}}`)}` as Operation["route"],
    summary,
    ...more,
    replies: { [verb === "create" ? 201 : 200]: { description: "Done", json } },
    error,
  };
}

export const admin: Section = {
  tag: "Admin",
  description: "Agents, teams, workflows and toolkit configs. These always need an admin's token.",
  schemas: { Blueprint: blueprint, Entity: entity, Verdict: verdict, AdminError: error },
  operations: ADMIN_ROUTES.map(toOperation),
};
