import * as z from "zod";
import type { Operation, Section } from "./operation.js";

// Outlines, since the protocol's own specification defines these.
const object = z.looseObject({}).describe("As the A2A specification defines it");
const card = z.looseObject({
  name: z.string(),
  description: z.string(),
  version: z.string(),
  skills: z.array(z.looseObject({ id: z.string() })),
});
const task = z.looseObject({
  id: z.string(),
  contextId: z.string(),
  status: z.looseObject({ state: z.string() }),
});
const sendRequest = z.looseObject({
  message: z.looseObject({
    role: z.enum(["user", "ROLE_USER"]),
    parts: z.array(z.looseObject({ text: z.string().optional() })).optional(),
    messageId: z.string().optional().describe("The same id gives the same task"),
    contextId: z.string().optional().describe("The session"),
    metadata: z.looseObject({ agentName: z.string().optional() }).optional(),
  }),
  configuration: object.optional(),
});
const envelope = z.object({ jsonrpc: z.literal("2.0"), id: z.union([z.string(), z.int()]).optional() });
const rpcRequest = envelope.extend({ method: z.string(), params: object.optional() });
const rpcReply = z.looseObject({
  jsonrpc: z.literal("2.0"),
  result: z.unknown().optional(),
  error: object.optional(),
});

const HELLO = { message: { role: "user", parts: [{ kind: "text", text: "Hello, agent!" }] } };
const send = { schema: sendRequest, example: HELLO };
const version = z.object({ "A2A-Version": z.enum(["0.3", "1.0"]).optional().describe("0.3 when absent") });

const cardRoute = {
  summary: "Get the agent card",
  isPublic: true,
  headers: version,
  replies: { 200: { description: "The card", json: card } },
};
const rpcRoute = {
  summary: "Call a JSON-RPC method",
  headers: version,
  body: { schema: rpcRequest, example: { jsonrpc: "2.0", id: 1, method: "message/send", params: HELLO } },
  replies: {
    200: {
      description: "A result or an error, or for a streaming method its events",
      json: rpcReply,
      events: rpcReply,
    },
  },
  error: object,
};

export const a2a: Section = {
  tag: "A2A",
  description: "The agent card, and JSON-RPC in versions 1.0 and 0.3",
  schemas: {
    AgentCard: card,
    A2ATask: task,
    A2ASendRequest: sendRequest,
    A2AObject: object,
    JsonRpcRequest: rpcRequest,
    JsonRpcReply: rpcReply,
  },
  operations: [
    { ...cardRoute, id: "getAgentCard", route: "GET /.well-known/agent-card.json" },
    {
      ...cardRoute,
      id: "getAgentJson",
      route: "GET /.well-known/agent.json",
      summary: "Get the agent card, by its older name",
    },
    { ...rpcRoute, id: "callJsonRpc", route: "POST /a2a/jsonrpc" },
    { ...rpcRoute, id: "callJsonRpcAtRoot", route: "POST /", summary: "Call a JSON-RPC method, at the root" },
    {
      id: "sendToRest",
      route: "POST /a2a/rest",
      summary: "Send a message",
      headers: version,
      body: send,
      replies: {
        200: { description: "The task", json: object },
        201: { description: "The task, in 0.3", json: object },
      },
      error: object,
    },
  ],
};

/** What the two versions have in common, under `base`. */
function restOperations(base: `/${string}`): Operation[] {
  const tasks = `${base}/tasks/{taskId}` as const;
  const webhooks = `${tasks}/pushNotificationConfigs` as const;
  const answer = { description: "The answer", json: object };
  const updates = { 200: { description: "The task, and then its updates", events: object } };
  const theTask = { description: "The task", json: task };
  return [
    {
      id: "sendMessage",
      route: `POST ${base}/message:send`,
      summary: "Send a message",
      body: send,
      replies: { 200: answer, 201: answer },
    },
    {
      id: "streamMessage",
      route: `POST ${base}/message:stream`,
      summary: "Send a message, and stream",
      body: send,
      replies: updates,
    },
    {
      id: "getTask",
      route: `GET ${tasks}`,
      summary: "Get a task",
      query: z.object({ historyLength: z.int().min(0).optional() }),
      replies: { 200: theTask },
    },
    {
      id: "cancelTask",
      route: `POST ${tasks}:cancel`,
      summary: "Cancel a task",
      replies: { 200: theTask, 202: theTask },
    },
    { id: "subscribe", route: `GET ${tasks}:subscribe`, summary: "Follow a task", replies: updates },
    {
      id: "subscribeByPost",
      route: `POST ${tasks}:subscribe`,
      summary: "Follow a task, by POST",
      replies: updates,
    },
    {
      id: "addWebhook",
      route: `POST ${webhooks}`,
      summary: "Add a webhook",
      body: { schema: object, example: { url: "https://hooks.example/a2a" } },
      replies: { 201: answer },
    },
    {
      id: "listWebhooks",
      route: `GET ${webhooks}`,
      summary: "List a task's webhooks",
      replies: { 200: answer },
    },
    {
      id: "getWebhook",
      route: `GET ${webhooks}/{configId}`,
      summary: "Get a webhook",
      replies: { 200: answer },
    },
    {
      id: "deleteWebhook",
      route: `DELETE ${webhooks}/{configId}`,
      summary: "Delete a webhook",
      replies: { 204: { description: "Deleted" } },
    },
  ];
}

const extendedCard = {
  summary: "Ask for the extended card",
  replies: { 200: { description: "The card", json: card } },
};

const listTasks: Operation = {
  id: "listTasks",
  route: "GET /a2a/rest/tasks",
  summary: "List tasks",
  query: z
    .object({
      contextId: z.string(),
      status: z.string(),
      pageSize: z.int().min(1).max(100),
      pageToken: z.string(),
    })
    .partial(),
  replies: { 200: { description: "A page", json: z.looseObject({ tasks: z.array(task).optional() }) } },
};

export const a2aRest: Section = {
  tag: "A2A REST 1.0",
  description: "Each path may also have a tenant after /a2a/rest, which is ignored",
  operations: [
    ...restOperations("/a2a/rest"),
    listTasks,
    { ...extendedCard, id: "getExtendedCard", route: "GET /a2a/rest/extendedAgentCard" } as const,
  ].map((operation) => ({
    ...operation,
    headers: z.object({ "A2A-Version": z.literal("1.0") }),
    error: object,
  })),
};

export const a2aLegacyRest: Section = {
  tag: "A2A REST 0.3",
  description: "For clients that send no A2A-Version",
  operations: [
    ...restOperations("/a2a/rest/v1"),
    { ...extendedCard, id: "getExtendedCard", route: "GET /a2a/rest/v1/card" } as const,
  ].map((operation) => ({ ...operation, id: `${operation.id}Legacy`, error: object })),
};
