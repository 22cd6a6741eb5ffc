import { isKeelsonError, type Message, partsOf } from "@keelson/contracts";
import { isFrom, type Origin } from "./provider-data.js";

/** Something that a request can go without, when the provider refuses it. The answer then has a warning. */
export type Concession = "output-format" | "json-mode" | "earlier-reasoning";

export const CONCESSION_WARNINGS: Record<Concession, string> = {
  "output-format": "The provider refused the output schema, so it was put in the prompt.",
  "json-mode": "The provider refused its JSON mode, so the prompt alone asks for JSON.",
  "earlier-reasoning": "The provider refused the signed reasoning of earlier turns, so it was left out.",
};

const FORMAT_REFUSAL =
  /response[_ ]?(format|json_?schema|mime[_ ]?type)|json[_ ](schema|object|mode)|output[_ ](config\.)?format|text\.format|structured output|grammar/i;

const REFUSALS: Record<Concession, RegExp> = {
  "output-format": FORMAT_REFUSAL,
  "json-mode": FORMAT_REFUSAL,
  // A signature can be tied to the account, the model, or all that came before it, which a history window changes.
  "earlier-reasoning": /invalid .?signature|thought[_ ]?signature|encrypted[_ ]content/i,
};

/** Which of the `possible` concessions would answer this failure. */
export function concessionFor(failure: unknown, possible: readonly Concession[]): Concession | undefined {
  if (!isKeelsonError(failure, "provider_rejected")) return undefined;
  return possible.find((concession) => REFUSALS[concession].test(failure.message));
}

function earlierTurns(messages: readonly Message[]): readonly Message[] {
  const turnStart = messages.findLastIndex(({ role }) => role === "user");
  return messages.slice(0, Math.max(turnStart, 0));
}

export function hasEarlierData(messages: readonly Message[], origin: Origin): boolean {
  const parts = earlierTurns(messages).flatMap(({ content }) => partsOf(content));
  return parts.some((part) => "opaque" in part && isFrom(origin, part.opaque));
}

export function withoutEarlierData(messages: readonly Message[]): Message[] {
  const earlier = earlierTurns(messages).map(({ role, content }) => ({
    role,
    content: partsOf(content).flatMap((part) =>
      part.type === "opaque" ? [] : { ...part, opaque: undefined },
    ),
  }));
  return [...earlier, ...messages.slice(earlier.length)];
}
