const MAX_NAME_SHOWN = 80;

/** The message for a caller who asked for an agent, team or workflow that is not there. */
export function describeUnknownName(kind: string, name: string, known: readonly string[]): string {
  const asked = JSON.stringify(name.slice(0, MAX_NAME_SHOWN));
  return `There is no ${kind} named ${asked}. Available ${kind}s: ${known.join(", ") || "none"}.`;
}
