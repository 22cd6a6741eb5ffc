import { checkFormat, type Message, type OpaquePart, partsOf } from "@keelson/contracts";

// No provider has this name, so no adapter sends the part on, and transports strip every opaque part.
const OWNER = "keelson-nas";
const FORMAT = 1;

export function scratchpadPart(scratchpad: string): OpaquePart {
  return { type: "opaque", opaque: { provider: OWNER, data: { v: FORMAT, scratchpad } } };
}

/** The newest scratchpad in a history. It may be older than answers that a native model gave since. */
export function carriedScratchpad(messages: readonly Message[]): string {
  const part = messages
    .flatMap(({ role, content }) => (role === "assistant" ? partsOf(content) : []))
    .findLast((part): part is OpaquePart => part.type === "opaque" && part.opaque.provider === OWNER);
  return part
    ? checkFormat<{ v: number; scratchpad: string }>(part.opaque.data, FORMAT, "A scratchpad").scratchpad
    : "";
}
