import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { finishReasonOf, usageOf } from "../scripted-reply.js";
import type { Answer, Dialect } from "./dialect.js";
import { toWireError, type WireError } from "./errors.js";
import type { MockReply, MockRequest } from "./types.js";

export interface Exchange {
  request: MockRequest;
  response: ServerResponse;
  dialect: Dialect;
  /** Settles on `release()` or a disconnect. */
  released: Promise<unknown>;
}

const JSON_TYPE = { "content-type": "application/json" };

export function sendError(response: ServerResponse, { status, headers, body }: WireError): void {
  response.writeHead(status, { ...JSON_TYPE, ...headers }).end(JSON.stringify(body));
}

export async function sendReply(exchange: Exchange, reply: MockReply): Promise<void> {
  const { request, response, dialect, released } = exchange;
  const { raw, hang, cut, streamError, chunkDelayMs } = reply;
  if (hang === true) await released;
  if (raw) return void response.writeHead(raw.status ?? 200, { ...JSON_TYPE, ...raw.headers }).end(raw.body);
  const error = reply.error ?? (request.stream ? undefined : streamError);
  if (error) return sendError(response, toWireError(request.provider, error));

  const answer = toAnswer(reply, request);
  let content: string[];
  let ending: string[];
  if (request.stream && dialect.stream) {
    const frames = dialect.stream(request, answer);
    content = frames.content;
    ending = streamError ? frames.failure(toWireError(request.provider, streamError).body) : frames.ending;
    response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache" });
  } else {
    const json = Buffer.from(JSON.stringify(dialect.respond(request, answer)));
    response.writeHead(200, JSON_TYPE);
    if (!cut && hang !== "mid-stream") return void response.end(json);
    // Every reply opens with "{", so this is a body that has begun and is not yet JSON.
    content = ["{"];
    ending = [json.toString("utf8", 1)];
  }

  async function send(chunks: string[]): Promise<void> {
    for (const chunk of chunkDelayMs ? chunks : [chunks.join("")]) {
      // An open socket keeps the process alive for as long as the wait matters.
      if (chunkDelayMs) await sleep(chunkDelayMs, undefined, { ref: false });
      if (response.destroyed) return;
      await Promise.race([new Promise((written) => response.write(chunk, written)), request.ended]);
    }
  }

  response.flushHeaders();
  await send(content);
  if (hang === "mid-stream") await released;
  if (cut === "reset") return void response.destroy();
  if (!cut) await send(ending);
  response.end();
}

function toAnswer(reply: MockReply, request: MockRequest): Answer {
  const { text = "", reasoning = "", redactedReasoning = false, refusal, toolCalls = [] } = reply;
  const usage = usageOf(reply, request.messages);
  const { cacheReadTokens = 0, cacheWriteTokens = 0, reasoningTokens = 0 } = usage;
  return {
    text,
    reasoning,
    redactedReasoning,
    refusal,
    calls: toolCalls.map(({ id, name, args = {}, invalidArgs }) =>
      invalidArgs === undefined
        ? { id, name, args, json: JSON.stringify(args), malformed: false }
        : { id, name, args: {}, json: invalidArgs, malformed: true },
    ),
    usage: { ...usage, cacheReadTokens, cacheWriteTokens, reasoningTokens },
    finishReason: finishReasonOf(reply),
  };
}
