import { createRedactor, SHORTEST_SECRET } from "@keelson/contracts";
import { isPlainObject } from "../config/expand-env.js";
import type { Config } from "../config/resolve.js";

const SECRET_NAME = /(token|secret|password|api[_-]?key|secret_key|authorization)$/i;

/** The log is older than a generated admin token, and knows one by this. */
export const ADMIN_TOKEN_PREFIX = "keelson_admin_";
const ADMIN_TOKEN = new RegExp(`${ADMIN_TOKEN_PREFIX}[\\w-]+`, "g");

/** The last defence, for a secret of the server's that a tool or a caller put where it gets logged. */
export function secretRemover(config: Config, env: NodeJS.ProcessEnv): (text: string) => string {
  const secrets = secretsIn([config, { ...env }], "").filter((secret) => secret.length >= SHORTEST_SECRET);
  const redact = createRedactor(secrets, { mask: "[secret]" });
  return (text): string => redact(text.replace(ADMIN_TOKEN, "[secret]"));
}

function secretsIn(value: unknown, name: string): string[] {
  if (typeof value === "string")
    return SECRET_NAME.test(name) ? [value.trim().replace(/^Bearer +/i, "")] : [];
  if (Array.isArray(value)) return value.flatMap((item) => secretsIn(item, name));
  return isPlainObject(value) ? Object.entries(value).flatMap(([key, inner]) => secretsIn(inner, key)) : [];
}
