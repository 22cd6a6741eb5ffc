import { createRedactor } from "@keelson/contracts";
import type { Connection } from "./endpoint.js";

const SECRET_HEADER = /auth|key|token|secret|cookie|password/;
const GOOGLE_ACCESS_TOKEN = /\bya29\.[\w.-]+/g;

/** Masks the call's secrets, which providers and proxies echo in their errors. */
export function redactorFor(
  { headers }: Pick<Connection, "headers">,
  keys: readonly (string | undefined)[],
): (text: string) => string {
  const secrets = Object.entries(headers)
    .filter(([name]) => SECRET_HEADER.test(name))
    .map(([, value]) => value.replace(/^(Bearer|Basic) +/i, ""));
  const redact = createRedactor([...secrets, ...keys]);
  return (text): string => redact(text.replace(GOOGLE_ACCESS_TOKEN, "[redacted]"));
}

/** A reply's JSON with its strings masked, or its masked text if it is not JSON. */
export function redactBody(body: string, connection: Connection, key: string | undefined): unknown {
  const redact = redactorFor(connection, [key]);
  const mask = (value: unknown): unknown => (typeof value === "string" ? redact(value) : value);
  try {
    return JSON.parse(body.trim(), (_name, value) => mask(value));
  } catch {
    return mask(body);
  }
}
