import type { FinishReason, Usage } from "@keelson/contracts";
import type { WireObject } from "./refusal.js";
import type { MockRequest } from "./types.js";

/** A reply with its defaults filled in. */
export interface Answer {
  text: string;
  reasoning: string;
  redactedReasoning: boolean;
  refusal: string | undefined;
  calls: { id: string | undefined; name: string; args: WireObject; json: string; malformed: boolean }[];
  usage: Required<Usage>;
  finishReason: FinishReason;
}

/** The frames of a stream. A fault strikes between `content` and `ending`. */
export interface Frames {
  content: string[];
  ending: string[];
  failure(errorBody: WireObject): string[];
}

/** One API's wire format. */
export interface Dialect {
  /** Fills in the neutral view of `request`, and throws a Refusal where the real API would refuse. */
  read(request: MockRequest): void;
  respond(request: MockRequest, answer: Answer): WireObject;
  stream?(request: MockRequest, answer: Answer): Frames;
}

export function frame(data: WireObject, event?: string): string {
  return `${event ? `event: ${event}\n` : ""}data: ${JSON.stringify(data)}\n\n`;
}

/** Arguments arrive in pieces that end in mid-token, as they do from a real model. */
export function splitJson(json: string): string[] {
  return json.match(/.{1,8}/gsu) ?? [];
}
