import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const CHUNKS = 20;
const CHUNK = "word ";
export const ANSWER = CHUNK.repeat(CHUNKS);

const event = (fields: object): string => `data: ${JSON.stringify(fields)}\n\n`;
const PIECE = event({ choices: [{ delta: { content: CHUNK } }] });
const END = `${event({ choices: [{ delta: {}, finish_reason: "stop" }], usage: { prompt_tokens: 1, completion_tokens: CHUNKS } })}data: [DONE]\n\n`;

export interface Provider {
  baseURL: string;
  /** From now on each answer stops after its first chunk, until the result is called. */
  hold(): () => void;
  close(): void;
}

/** Streams one answer to every request, with no latency and no checks, so that it takes little of the machine. */
export async function startProvider(): Promise<Provider> {
  let held: (() => void)[] | undefined;
  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    request.resume().on("end", () => {
      const finish = (): void => void response.end(PIECE.repeat(CHUNKS - 1) + END);
      response.setHeader("content-type", "text/event-stream").write(PIECE);
      if (held) held.push(finish);
      else finish();
    });
  });
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 4096 }), "listening");
  return {
    baseURL: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    hold(): () => void {
      const waiting: (() => void)[] = [];
      held = waiting;
      return (): void => {
        held = undefined;
        for (const finish of waiting) finish();
      };
    },
    close: (): void => server.close().closeAllConnections(),
  };
}
