// An agent server composed by hand: REST, SSE and A2A over one agent, with sessions and runs in SQLite.
import type { AddressInfo } from "node:net";
import { Agent, defineTool, Runs } from "@keelson/core";
import { openai } from "@keelson/llm";
import { SqliteStorage } from "@keelson/memory-sqlite";
import {
  createA2AServer,
  createAgentRouter,
  errorHandler,
  healthHandler,
  localAuth,
  notFoundHandler,
} from "@keelson/transport";
import express from "express";
import * as z from "zod";

const storage = new SqliteStorage("agents.db");

const localTime = defineTool({
  name: "local_time",
  description: "The current time in a time zone",
  parameters: z.object({ timeZone: z.string().describe("An IANA name, such as Asia/Tokyo") }),
  execute: ({ timeZone }): string => new Date().toLocaleString("en-GB", { timeZone, timeZoneName: "long" }),
});

// An agent lists itself in the default registry, which both transports serve.
new Agent({
  name: "assistant",
  model: openai("gpt-4o"),
  instructions: "You are a helpful assistant.",
  tools: [localTime],
  memory: { storage },
});

const shared = { runs: new Runs({ storage }), authenticate: localAuth() };
const app = express();
app.get("/health", healthHandler(shared));
app.use("/api", createAgentRouter(shared));
createA2AServer(app, shared);
app.use(notFoundHandler(), errorHandler());

const server = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
