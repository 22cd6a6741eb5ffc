// Chat Completions with no latency, in a process of its own. The last message says what to answer.
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { CHUNK, MODEL, TOOL } from "./task.ts";

interface Request {
  stream?: boolean;
  messages: { role: string; content: string | { text: string }[] | null }[];
}

const usage = { prompt_tokens: 20, completion_tokens: 10, total_tokens: 30 };
const held = new Set<() => void>();
let replies = 0;

function answer({ messages, stream }: Request, response: ServerResponse): void {
  const { role, content } = messages.at(-1) ?? {};
  const said = typeof content === "string" ? content : (content?.[0]?.text ?? "");
  const head = { id: `chatcmpl-${++replies}`, created: 1, model: MODEL };
  if (stream) {
    streamAnswer(head, said, response);
    return;
  }
  const call = {
    id: `call_${replies}`,
    type: "function",
    function: { name: TOOL.name, arguments: '{"city":"Oslo"}' },
  };
  const turns = messages.filter((message) => message.role !== "system").length;
  const choice = said.startsWith("weather")
    ? { message: { role: "assistant", content: null, tool_calls: [call] }, finish_reason: "tool_calls" }
    : {
        message: {
          role: "assistant",
          content: role === "tool" ? `It is: ${said}` : `Seen ${turns}. ${said.slice(0, 400)}`,
        },
        finish_reason: "stop",
      };
  response.setHeader("content-type", "application/json");
  response.end(
    JSON.stringify({ ...head, object: "chat.completion", choices: [{ index: 0, ...choice }], usage }),
  );
}

/** "N" is answered with N chunks, and "hold" with one, until the next request that is not a POST. */
function streamAnswer(head: object, said: string, response: ServerResponse): void {
  const event = (fields: object): string =>
    `data: ${JSON.stringify({ ...head, object: "chat.completion.chunk", ...fields })}\n\n`;
  const delta = (fields: object, reason: string | null = null): string =>
    event({ choices: [{ index: 0, delta: fields, finish_reason: reason }] });
  const finish = (): void =>
    void response.end(`${delta({}, "stop")}${event({ choices: [], usage })}data: [DONE]\n\n`);
  response.setHeader("content-type", "text/event-stream");
  response.write(delta({ role: "assistant", content: "" }));
  const chunk = delta({ content: CHUNK });
  for (let count = Number(said) || 1; count > 0; count--) response.write(chunk);
  if (said === "hold") held.add(finish);
  else finish();
}

const server = createServer({ keepAliveTimeout: 60_000 }, async (request, response) => {
  if (request.method === "POST") return answer((await json(request)) as Request, response);
  for (const finish of held) finish();
  held.clear();
  response.end();
}).listen({ port: 0, host: "127.0.0.1", backlog: 4096 }, () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`);
});
process.stdin.resume().on("end", () => process.exit());
