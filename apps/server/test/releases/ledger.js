// An MCP server that notes each call in the file `calls`, and answers none while the file `hang` exists.
import { appendFileSync, existsSync } from "node:fs";
import { createInterface } from "node:readline";

const inputSchema = { type: "object" };
const RESULTS = {
  initialize: {
    protocolVersion: "2025-06-18",
    capabilities: { tools: {} },
    serverInfo: { name: "ledger", version: "1" },
  },
  "tools/list": {
    tools: [
      { name: "pay", inputSchema },
      { name: "look", inputSchema, annotations: { readOnlyHint: true } },
    ],
  },
  "tools/call": { content: [{ type: "text", text: "done" }] },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (method === "tools/call") appendFileSync("calls", `${params.name}\n`);
  if (id === undefined || (method === "tools/call" && existsSync("hang"))) continue;
  const result = RESULTS[method];
  const body = result ? { result } : { error: { code: -32601, message: "No such method" } };
  console.log(JSON.stringify({ jsonrpc: "2.0", id, ...body }));
}
