/** Anything shorter may be a stand-in for a keyless server, such as "x" or "none". @internal */
export const SHORTEST_SECRET = 6;

interface RedactorOptions {
  mask?: string;
  /** Also masks a short secret inside a longer word, which garbles the text if it is a stand-in. */
  insideWords?: boolean;
}

/** A function that masks `secrets` in a text: as they are, and as JSON and URLs spell them. @internal */
export function createRedactor(
  secrets: readonly (string | undefined)[],
  { mask = "[redacted]", insideWords = false }: RedactorOptions = {},
): (text: string) => string {
  const patterns = secrets
    .flatMap((secret) => {
      if (!secret) return [];
      const standsAlone = !insideWords && secret.length < SHORTEST_SECRET;
      return spellingsOf(secret).map((spelling) => ({ spelling, standsAlone }));
    })
    // Longest first, since one may be part of another.
    .sort((a, b) => b.spelling.length - a.spelling.length)
    // The others stay plain text, because a bundle of certificates is too large for a regular expression.
    .map(({ spelling, standsAlone }) => (standsAlone ? wholeWord(spelling) : spelling));
  return (text): string =>
    patterns.reduce<string>((rest, pattern) => rest.replaceAll(pattern, () => mask), text);
}

function spellingsOf(secret: string): string[] {
  const json = JSON.stringify(secret).slice(1, -1);
  // The encoder would throw on a lone surrogate.
  const url = encodeURIComponent(secret.replace(/\p{Surrogate}/gu, "\ufffd"));
  return [...new Set([secret, json, json.replaceAll("/", "\\/"), url])];
}

function wholeWord(text: string): RegExp {
  return new RegExp(`(?<![\\w-])${text.replace(/\W/g, "\\$&")}(?![\\w-])`, "g");
}
