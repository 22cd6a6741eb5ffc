import { healthReplySchema, usageSchema } from "@keelson/transport/schemas";
import * as z from "zod";
import { buildRequestSchema } from "../context/router.js";
import type { Section } from "./operation.js";

const healthy = { 200: { description: "It can take work", json: healthReplySchema } };

export const server: Section = {
  tag: "Server",
  description: "Health, and where things are",
  operations: [
    { id: "getHealth", route: "GET /health", summary: "Check health", isPublic: true, replies: healthy },
    {
      id: "getApiHealth",
      route: "GET /api/health",
      summary: "Check health, under /api",
      isPublic: true,
      replies: healthy,
    },
    {
      id: "getReadiness",
      route: "GET /ready",
      summary: "Check the storage and the queue, as an admin",
      replies: { 200: { description: "Both answer", json: healthReplySchema } },
    },
    {
      id: "getMetrics",
      route: "GET /metrics",
      summary: "Read this process's metrics, as an admin",
      replies: { 200: { description: "In Prometheus's format", text: true } },
    },
    {
      id: "getIndex",
      route: "GET /",
      summary: "Open the console, or find the main routes",
      isPublic: true,
      replies: {
        200: {
          description: "The console, or links for a client that prefers JSON",
          html: true,
          json: z.record(z.string(), z.string()),
        },
      },
    },
    {
      id: "getMe",
      route: "GET /api/me",
      summary: "Find out who you are",
      replies: {
        200: {
          description: "The caller",
          json: z.object({
            userId: z.string().nullable(),
            orgId: z.string().optional(),
            roles: z.array(z.string()).optional(),
            admin: z.boolean(),
            service: z.string().optional(),
          }),
        },
      },
    },
    {
      id: "getOpenApi",
      route: "GET /openapi.json",
      summary: "Get this document",
      replies: { 200: { description: "OpenAPI 3.0", json: z.looseObject({ openapi: z.string() }) } },
    },
  ],
};

const query = z.object({ agent: z.string().optional().describe("The first agent by default") });

const builtSchema = z.object({
  status: z.literal("completed"),
  agent: z.string(),
  context: z.string(),
  usage: usageSchema,
  backup: z.string().optional().describe("The name under which a file that no build wrote was kept"),
});

export const context: Section = {
  tag: "Context",
  description: "What an agent has found out about its tools and data. All users share it.",
  operations: [
    {
      id: "getContext",
      route: "GET /context",
      summary: "Read the context",
      query,
      replies: { 200: { description: "The file", markdown: true } },
    },
    {
      id: "buildContext",
      route: "POST /context/build",
      summary: "Build the context",
      query,
      body: { schema: buildRequestSchema, example: {}, optional: true },
      replies: { 200: { description: "It is written", json: builtSchema } },
    },
  ],
};
