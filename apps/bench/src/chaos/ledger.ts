import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Execution } from "./evidence.js";
import { chance } from "./random.js";

export interface Ledger {
  url: string;
  executions: Execution[];
  close(): void;
}

interface RpcRequest {
  id?: number;
  method: string;
  params: { name: string; arguments: { ref: string } };
}

const TOOLS = ["look", "pay", "refund"].map((name) => ({
  name,
  annotations: { readOnlyHint: name === "look" },
  inputSchema: { type: "object", properties: { ref: { type: "string" } }, required: ["ref"] },
}));

/** The tools, over MCP at /mcp and as plain HTTP at /<tool>/<ref>. Each takes effect at once, and is slow to say so. */
export async function startLedger(seed: number): Promise<Ledger> {
  const executions: Execution[] = [];

  async function execute(tool: string, ref: string): Promise<string> {
    executions.push({ tool, ref });
    await sleep(50 + 400 * chance(seed, tool, ref));
    return `receipt:${tool}:${ref}:`;
  }

  async function answerRpc({ id, method, params }: RpcRequest): Promise<object> {
    if (method === "tools/list") return { id, result: { tools: TOOLS } };
    if (method === "tools/call") {
      const text = await execute(params.name, params.arguments.ref);
      return { id, result: { content: [{ type: "text", text }] } };
    }
    if (method !== "initialize") return { id, error: { code: -32601, message: "No such method" } };
    const serverInfo = { name: "ledger", version: "1" };
    return { id, result: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo } };
  }

  async function answer(request: IncomingMessage): Promise<[status: number, body?: object]> {
    const [, tool = "", ref = ""] = (request.url ?? "").split("/");
    if (tool !== "mcp") return [200, { done: await execute(tool, ref) }];
    if (request.method !== "POST") return [405];
    const rpc = (await json(request)) as RpcRequest;
    return rpc.id === undefined ? [202] : [200, { jsonrpc: "2.0", ...(await answerRpc(rpc)) }];
  }

  const server = createServer((request, response) => {
    answer(request).then(
      ([status, body]) =>
        response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body)),
      () => response.destroy(),
    );
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    executions,
    close: (): void => server.close().closeAllConnections(),
  };
}
