import { isObject, parseJson } from "@keelson/contracts";
import { createParser, type EventSourceParser } from "eventsource-parser";
import type { Fields } from "../json.js";
import { badResponse, describePage, providerFailure, throwIfError } from "./failure.js";

/** Reads one wire format's replies. */
export interface BodyReader {
  /** Takes one event of a stream. Returns true for the last. */
  event(data: Fields): boolean;
  /** Takes a reply that came in one piece. */
  whole(data: Fields): void;
}

/**
 * Feeds a body to a reader as server-sent events or as one JSON value. It goes by the first character,
 * because servers mislabel replies, ignore `stream`, and answer a stream request with a plain error.
 */
export class BodyParser {
  /** The last event has been read. */
  done = false;
  readonly #reader: BodyReader;
  #events: EventSourceParser | undefined;
  #isDocument = false;
  // The document, or the lines of a stream that are not events.
  #text = "";

  constructor(reader: BodyReader) {
    this.#reader = reader;
  }

  feed(piece: string): void {
    if (this.#events) this.#events.feed(piece);
    else if (this.#isDocument) this.#text += piece;
    else this.#begin(piece.trimStart());
  }

  end(): void {
    if (this.#events) {
      // Some servers leave out the blank line after the last event.
      this.#events.feed("\n\n");
      if (this.done || !this.#text) return;
      // Gemini ends a failed stream with a bare JSON error.
      const stray = parseJson(this.#text);
      if (isObject(stray)) throwIfError(stray);
    } else {
      const body = parseDocument(this.#text);
      if (Array.isArray(body)) for (const event of body) this.#accept(event);
      else this.#reader.whole(body);
    }
    this.done = true;
  }

  #begin(opening: string): void {
    if (!opening) return;
    this.#isDocument = !/^[:deir]/.test(opening);
    if (!this.#isDocument) {
      this.#events = createParser({
        onEvent: ({ event, data }): void => this.#onEvent(event, data),
        onError: ({ line = "" }): void => {
          this.#text += line;
        },
      });
    }
    this.feed(opening);
  }

  #onEvent(name: string | undefined, data: string): void {
    if (this.done) return;
    if (data.startsWith("[DONE]")) {
      this.done = true;
      return;
    }
    const event = parseJson(data);
    if (name === "error") throw providerFailure(event ?? data);
    if (event !== undefined) this.#accept(event);
    else if (data.trim() && name !== "ping")
      throw badResponse("an event of its stream is cut off or not JSON");
  }

  #accept(event: unknown): void {
    if (!isObject(event)) return;
    throwIfError(event);
    if (this.#reader.event(event)) this.done = true;
  }
}

/** The JSON of a 200 reply. Throws if it is something else, or an error. */
export function parseDocument(text: string): Fields | unknown[] {
  const body = parseJson(text);
  if (Array.isArray(body)) return body;
  if (isObject(body)) {
    throwIfError(body);
    return body;
  }
  if (!text.trim()) throw badResponse("its reply is empty");
  if (/^\s*</.test(text)) throw badResponse(`its reply is ${describePage(text)}`);
  throw badResponse(
    /^\s*[[{]/.test(text) ? "its reply is cut off or not JSON" : `its reply is not JSON: ${text}`,
  );
}
