import type { FetchLike } from "@modelcontextprotocol/client";
import { MAX_MESSAGE_BYTES, MESSAGE_TOO_LARGE } from "../message-limit.js";

const LF = 10;
const CR = 13;

/** The official client keeps a reply in memory until it ends, however long. This cuts off one that is past the limit. */
export function boundedFetch(send: FetchLike, onTooLarge?: () => void): FetchLike {
  return async (url, init) => {
    const response = await send(url, init);
    if (!response.body) return response;
    const type = response.headers.get("content-type") ?? "";
    const measure = response.status === 200 && /^text\/event-stream/i.test(type) ? eventMeter() : bodyMeter();
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller): void {
        if (measure(chunk) > MAX_MESSAGE_BYTES) {
          onTooLarge?.();
          throw new Error(MESSAGE_TOO_LARGE);
        }
        controller.enqueue(chunk);
      },
    });
    const bounded = new Response(response.body.pipeThrough(limit), response);
    return Object.defineProperty(bounded, "url", { value: response.url });
  };
}

/** Takes the next chunk, and gives the size of the largest message that it is a part of. */
type Meter = (chunk: Uint8Array) => number;

function bodyMeter(): Meter {
  let size = 0;
  return (chunk): number => {
    size += chunk.length;
    return size;
  };
}

/** An event stream may go on for ever. Each of its messages ends at a blank line. */
function eventMeter(): Meter {
  let size = 0;
  let previous = LF;
  return (chunk): number => {
    let largest = 0;
    for (const byte of chunk) {
      largest = Math.max(largest, ++size);
      if ((previous === LF && byte === LF) || ((previous === LF || previous === CR) && byte === CR)) size = 0;
      previous = byte;
    }
    return largest;
  };
}
