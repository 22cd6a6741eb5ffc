import { isPlainObject } from "../config/expand-env.js";
import type { Config } from "../config/resolve.js";

const SECRET_NAME = /(token|secret|password|api[_-]?key|secret_key|authorization)$/i;
// Anything shorter is a placeholder for a keyless server, and removing it would garble the log.
const SHORTEST_SECRET = 6;

/** The log is older than a generated admin token, and knows one by this. */
export const ADMIN_TOKEN_PREFIX = "keelson_admin_";
const ADMIN_TOKEN = new RegExp(`${ADMIN_TOKEN_PREFIX}[\\w-]+`, "g");

/** The last defence, for a secret of the server's that a tool or a caller put where it gets logged. */
export function secretRemover(config: Config, env: NodeJS.ProcessEnv): (text: string) => string {
  const secrets = [...new Set(secretsIn([config, { ...env }], ""))]
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  return (text): string =>
    secrets.reduce(
      (rest, secret) => rest.replaceAll(secret, "[secret]"),
      text.replace(ADMIN_TOKEN, "[secret]"),
    );
}

function secretsIn(value: unknown, name: string): string[] {
  if (typeof value === "string")
    return SECRET_NAME.test(name) ? [value.trim().replace(/^Bearer +/i, "")] : [];
  if (Array.isArray(value)) return value.flatMap((item) => secretsIn(item, name));
  return isPlainObject(value) ? Object.entries(value).flatMap(([key, inner]) => secretsIn(inner, key)) : [];
}
