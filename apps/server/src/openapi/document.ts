import { errorReplySchema } from "@keelson/transport/schemas";
import * as z from "zod";
import { a2a, a2aLegacyRest, a2aRest } from "./a2a.js";
import { admin } from "./admin.js";
import { memories } from "./memories.js";
import { openAI } from "./openai.js";
import type { Operation, Reply, Section } from "./operation.js";
import { runs } from "./runs.js";
import { context, server } from "./server.js";

type Node = z.core.JSONSchema.BaseSchema;

/** A feature with routes of its own adds its section here. */
const SECTIONS: readonly Section[] = [
  server,
  runs,
  memories,
  context,
  openAI,
  a2a,
  a2aRest,
  a2aLegacyRest,
  admin,
];

const NAMED = new Map(
  [
    ["Error", errorReplySchema] as const,
    ...SECTIONS.flatMap(({ schemas = {} }) => Object.entries(schemas)),
  ].map(([name, schema]): [z.ZodType, string] => [schema, name]),
);

/** In version 3.0, which more tools read than 3.1. */
export function openApiDocument(url = "http://localhost:3000"): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { tag, operations } of SECTIONS) {
    for (const operation of operations) {
      const [method = "", path = ""] = operation.route.split(" ");
      paths[path] = { ...paths[path], [method.toLowerCase()]: describeOperation(operation, tag) };
    }
  }
  return {
    openapi: "3.0.3",
    info: { title: "Keelson", version: "1", description: "The HTTP routes of the keelson server." },
    servers: [{ url: url.replace(/\/+$/, "") }],
    security: [{ bearer: [] }],
    tags: SECTIONS.map(({ tag, description }) => ({ name: tag, description })),
    paths,
    components: {
      securitySchemes: {
        bearer: {
          type: "http",
          scheme: "bearer",
          description: "Needed if the config has `auth`, and under /admin",
        },
      },
      schemas: Object.fromEntries([...NAMED].map(([schema, name]) => [name, convert(schema)])),
    },
  };
}

function describeOperation(operation: Operation, tag: string): object {
  const { id, route, summary, isPublic, query, headers, body, replies, error = errorReplySchema } = operation;
  const inPath = [...route.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
    ...((name === "name" || name === "model") && { example: "assistant" }),
  }));
  const parameters = [...inPath, ...parametersOf(query, "query"), ...parametersOf(headers, "header")];
  const responses = Object.entries({ ...replies, default: { description: "An error", json: error } });
  return {
    operationId: id,
    summary,
    tags: [tag],
    ...(isPublic && { security: [] }),
    ...(parameters.length > 0 && { parameters }),
    ...(body && {
      requestBody: {
        required: !body.optional,
        content: { "application/json": { schema: refer(body.schema), example: body.example } },
      },
    }),
    responses: Object.fromEntries(responses.map(([status, reply]) => [status, describeReply(reply)])),
  };
}

function parametersOf(schema: z.ZodObject | undefined, location: "query" | "header"): object[] {
  const { properties = {}, required = [] } = schema ? convert(schema) : {};
  return Object.entries(properties as Record<string, Node>).map(([name, { description, ...rules }]) => ({
    name,
    in: location,
    ...(description && { description }),
    ...(required.includes(name) && { required: true }),
    schema: rules,
    ...exampleOf(rules, required.includes(name)),
  }));
}

/** Postman sends optional parameters too, and makes up what has no example, such as a provider key of "string". */
function exampleOf({ type, enum: choices }: Node, isRequired: boolean): { example?: unknown } {
  if (choices) return { example: choices[0] };
  return type === "string" && !isRequired ? { example: "" } : {};
}

function describeReply({ description, json, events, markdown, html, text }: Reply): object {
  const content = {
    ...(json && { "application/json": { schema: refer(json) } }),
    ...(events && { "text/event-stream": { schema: refer(events) } }),
    ...(html && { "text/html": { schema: { type: "string" } } }),
    ...(text && { "text/plain": { schema: { type: "string" } } }),
    ...(markdown && { "text/markdown": { schema: { type: "string" } } }),
  };
  return Object.keys(content).length > 0 ? { description, content } : { description };
}

function refer(schema: z.ZodType): Node {
  const name = NAMED.get(schema);
  return name ? { $ref: `#/components/schemas/${name}` } : convert(schema);
}

/** The input form for replies too, since the output form would forbid the fields that later releases add. */
function convert(schema: z.ZodType): Node {
  return z.toJSONSchema(schema, { io: "input", target: "openapi-3.0" });
}
