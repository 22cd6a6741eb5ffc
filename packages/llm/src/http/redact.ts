import type { Connection } from "./endpoint.js";

const MASK = "[redacted]";
const SECRET_HEADER = /auth|key|token|secret|cookie|password/;
const GOOGLE_ACCESS_TOKEN = /\bya29\.[\w.-]+/g;
// A stand-in key such as "x" also occurs inside ordinary words, so a short one is masked only where it stands alone.
const SHORT_SECRET = 8;

/** Masks the call's secrets, which providers and proxies echo in their errors. */
export function redact(
  text: string,
  { headers }: Pick<Connection, "headers">,
  key: string | undefined,
): string {
  const secrets = Object.entries(headers)
    .filter(([name]) => SECRET_HEADER.test(name))
    .map(([, value]) => value.replace(/^(Bearer|Basic) +/i, ""));
  if (key) secrets.push(key);

  let masked = text.replace(GOOGLE_ACCESS_TOKEN, MASK);
  for (const secret of secrets.filter(Boolean).sort((a, b) => b.length - a.length)) {
    const escaped = JSON.stringify(secret).slice(1, -1);
    const spellings = [secret, escaped, escaped.replaceAll("/", "\\/"), encodeURIComponent(secret)];
    const pattern = spellings.map((spelling) => spelling.replace(/[^\w]/g, "\\$&")).join("|");
    const source = secret.length < SHORT_SECRET ? `(?<![\\w-])(?:${pattern})(?![\\w-])` : pattern;
    masked = masked.replace(new RegExp(source, "g"), MASK);
  }
  return masked;
}

/** A reply's JSON with its strings masked, or its masked text if it is not JSON. */
export function redactBody(body: string, connection: Connection, key: string | undefined): unknown {
  const mask = (value: unknown): unknown =>
    typeof value === "string" ? redact(value, connection, key) : value;
  try {
    return JSON.parse(body.trim(), (_name, value) => mask(value));
  } catch {
    return mask(body);
  }
}
