import { randomBytes } from "node:crypto";
import { checkFormat, isKeelsonError } from "@keelson/contracts";
import type { SecretBox } from "@keelson/core";
import type { Config } from "../config/resolve.js";
import { ADMIN_TOKEN } from "../key-families.js";
import { ADMIN_TOKEN_PREFIX } from "../logging/secrets.js";
import type { Runtime } from "../runtime.js";

const KEY = ADMIN_TOKEN.key();
const FORMAT = 1;

/**
 * The token of a server whose config names no admin. It is kept sealed, so that a console link outlives a restart
 * and works on every replica. Naming an admin retires it for good.
 */
export async function generatedAdminToken(config: Config, runtime: Runtime): Promise<string | undefined> {
  const { auth, admin } = config;
  const { storage, secrets } = runtime;
  if (admin?.enabled === false) return undefined;
  if (auth?.jwt?.adminClaim || auth?.tokens?.some((token) => token.admin)) {
    await storage.delete(KEY);
    return undefined;
  }
  const fresh = ADMIN_TOKEN_PREFIX + randomBytes(32).toString("base64url");
  if (!secrets) return fresh;

  const record = await storage.get(KEY);
  const sealed =
    record && checkFormat<{ v: number; sealed: string }>(record.value, FORMAT, "The admin token").sealed;
  const kept = sealed && tryToOpen(secrets, sealed);
  if (kept && secrets.isCurrent(sealed)) return kept;
  const token = kept || fresh;
  try {
    await storage.put(
      KEY,
      { v: FORMAT, sealed: secrets.seal(token, KEY) },
      { ifVersion: record?.version ?? null },
    );
    return token;
  } catch (error) {
    // Another replica is starting too, and was first.
    if (isKeelsonError(error, "conflict")) return generatedAdminToken(config, runtime);
    throw error;
  }
}

/** After a lost key, a new token does as well as the old. */
function tryToOpen(secrets: SecretBox, sealed: string): string | undefined {
  try {
    return secrets.open(sealed, KEY);
  } catch {
    return undefined;
  }
}
