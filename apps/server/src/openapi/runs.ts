import * as schemas from "@keelson/transport/schemas";
import * as z from "zod";
import type { Operation, Section } from "./operation.js";

const keyHeaders = z.object({
  "X-Api-Key": z
    .string()
    .optional()
    .describe("Your key for the agent's provider. X-<Provider>-Api-Key names another."),
});

export const startHeaders = keyHeaders.extend({
  "Idempotency-Key": z.string().optional().describe("The same request with this key gives the same run"),
});

const run = { description: "The run", json: schemas.runReplySchema };
const ended = {
  200: { ...run, description: "The run, once it has ended or needs input" },
  202: { description: "It goes on in the background", json: schemas.acceptedReplySchema },
};
const events = { 200: { description: "The run's events", events: schemas.runEventSchema } };

const LISTS = {
  agent: schemas.agentsReplySchema,
  team: schemas.teamsReplySchema,
  workflow: schemas.workflowsReplySchema,
};

function operationsOf(kind: keyof typeof LISTS): Operation[] {
  const title = kind.replace(/./, (first) => first.toUpperCase());
  const one = kind === "agent" ? "an agent" : `a ${kind}`;
  const start = {
    headers: startHeaders,
    body: { schema: schemas.runRequestSchema, example: { input: "What is 6*7?" } },
  };
  return [
    {
      id: `list${title}s`,
      route: `GET /api/${kind}s`,
      summary: `List ${kind}s`,
      replies: { 200: { description: `The ${kind}s`, json: LISTS[kind] } },
    },
    {
      id: `run${title}`,
      route: `POST /api/${kind}s/{name}/run`,
      summary: `Run ${one}`,
      ...start,
      replies: ended,
    },
    {
      id: `stream${title}`,
      route: `POST /api/${kind}s/{name}/stream`,
      summary: `Stream ${one}`,
      ...start,
      replies: events,
    },
  ];
}

export const runs: Section = {
  tag: "Runs",
  description: "Agents, teams and workflows, and their runs and sessions",
  schemas: {
    RunRequest: schemas.runRequestSchema,
    Run: schemas.runReplySchema,
    AcceptedRun: schemas.acceptedReplySchema,
    RunEvent: schemas.runEventSchema,
  },
  operations: [
    ...(["agent", "team", "workflow"] as const).flatMap(operationsOf),
    {
      id: "listRuns",
      route: "GET /api/runs",
      summary: "List runs",
      query: schemas.listRunsQuerySchema,
      replies: { 200: { description: "A page, newest first", json: schemas.runsReplySchema } },
    },
    { id: "getRun", route: "GET /api/runs/{runId}", summary: "Get a run", replies: { 200: run } },
    {
      id: "followRun",
      route: "GET /api/runs/{runId}/events",
      summary: "Follow a run",
      headers: z.object({ "Last-Event-ID": z.int().min(0).optional().describe("Resumes after this event") }),
      replies: events,
    },
    {
      id: "cancelRun",
      route: "POST /api/runs/{runId}/cancel",
      summary: "Cancel a run",
      replies: { 200: run },
    },
    {
      id: "answerRequest",
      route: "POST /api/runs/{runId}/requests/{requestId}",
      summary: "Answer an approval or a question",
      headers: keyHeaders,
      body: { schema: schemas.answerRequestSchema, example: { approved: true } },
      replies: ended,
    },
    {
      id: "resumeRun",
      route: "POST /api/runs/{runId}/resume",
      summary: "Give a run that is auth-required its key again",
      headers: keyHeaders,
      body: { schema: schemas.resumeRequestSchema, example: {} },
      replies: ended,
    },
    {
      id: "listSessions",
      route: "GET /api/sessions",
      summary: "List or search sessions",
      query: schemas.listSessionsQuerySchema,
      replies: {
        200: { description: "A page, the latest to be used first", json: schemas.sessionsReplySchema },
      },
    },
    {
      id: "getSession",
      route: "GET /api/sessions/{sessionId}",
      summary: "Read a session",
      query: schemas.sessionQuerySchema,
      replies: { 200: { description: "A page, oldest first", json: schemas.sessionReplySchema } },
    },
    {
      id: "renameSession",
      route: "PATCH /api/sessions/{sessionId}",
      summary: "Rename a session",
      body: { schema: schemas.renameSessionRequestSchema, example: { title: "Trip to Lisbon" } },
      replies: { 200: { description: "The session", json: schemas.sessionSummaryReplySchema } },
    },
    {
      id: "deleteSession",
      route: "DELETE /api/sessions/{sessionId}",
      summary: "Delete a session and its runs",
      replies: { 204: { description: "Deleted" } },
    },
  ],
};
