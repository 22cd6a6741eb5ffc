import { didYouMean } from "@keelson/contracts";

const MAX_NAME_SHOWN = 80;

/** The message for a caller who asked for an agent, team or workflow that is not there. */
export function describeUnknownName(kind: string, name: string, known: readonly string[]): string {
  const asked = name.slice(0, MAX_NAME_SHOWN);
  // The list shows a typo for what it is, but not a name that only looks the same.
  const twins = known.filter((other) => other.normalize("NFC") === asked.normalize("NFC"));
  return `There is no ${kind} named ${JSON.stringify(asked)}.${didYouMean(name, twins)} Available ${kind}s: ${known.join(", ") || "none"}.`;
}
