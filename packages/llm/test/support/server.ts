import { once } from "node:events";
import { createServer } from "node:http";
import { setImmediate } from "node:timers/promises";
import { onTestFinished } from "vitest";

/**
 * A loopback server for one test. It answers with each of `replies` in turn, and then repeats the last.
 * A reply is a function of the response, or a body to send as JSON.
 */
export async function serve(...replies) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    const raw = Buffer.concat(chunks).toString();
    const { url, headers, socket } = request;
    const seen = { url, headers, socket, raw, body: JSON.parse(raw), closed: once(response, "close") };
    const reply = replies[Math.min(requests.push(seen), replies.length) - 1];
    await (typeof reply === "function" ? reply : json(reply))(response, seen);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(close);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}

export function raw(body, status = 200, headers = {}) {
  return (response) => response.writeHead(status, headers).end(body);
}

export function json(body, status = 200, headers = {}) {
  return raw(JSON.stringify(body), status, { "content-type": "application/json", ...headers });
}

export function frames(events) {
  return events
    .map((event) => `data: ${typeof event === "string" ? event : JSON.stringify(event)}\n\n`)
    .join("");
}

/** `ending` is "end", "stall" (the connection stays open) or "break" (it is cut). */
export function sse(events, ending = "end") {
  return (response) => {
    response.writeHead(200, { "content-type": "text/event-stream" });
    if (ending === "end") response.end(frames(events));
    else response.write(frames(events), () => ending === "break" && response.socket.end());
  };
}

/** Cuts `body` in the middle of characters, line endings and field names, and now and then elsewhere. */
export function awkwardPieces(body) {
  const bytes = Buffer.from(body);
  const pieces = [];
  let start = 0;
  for (let at = 1; at <= bytes.length; at++) {
    const insideCharacter = (bytes[at] & 0xc0) === 0x80;
    const nearLineEnd = [bytes[at - 1], bytes[at - 3]].some((byte) => byte === 10 || byte === 13);
    if (at < 4 || insideCharacter || nearLineEnd || at % 97 === 0 || at === bytes.length) {
      pieces.push(bytes.subarray(start, at));
      start = at;
    }
  }
  return pieces;
}

export function inPieces(body, status = 200, headers = {}) {
  return async (response) => {
    response.writeHead(status, headers);
    for (const piece of awkwardPieces(body)) {
      response.write(piece);
      // Two turns of the loop let the client read each piece by itself.
      await setImmediate();
      await setImmediate();
    }
    response.end();
  };
}
