import { randomBytes } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { decodeText, errorMessage, KeelsonError, type Storage } from "@keelson/contracts";
import { SecretBox } from "@keelson/core";
import { InMemoryStorage } from "@keelson/memory";

export interface SecretKeyOptions {
  storage: Storage;
  /** Where a key is generated if KEELSON_SECRET_KEY is not set. By default, the storage's `path` with "-key" added. */
  keyFile?: string;
  env?: NodeJS.ProcessEnv;
}

// For data that ends with the process.
let keyOfThisProcess: string | undefined;

/**
 * The box for a storage's secrets, with the key from KEELSON_SECRET_KEY or else from a file that it generates.
 * There is none for a database that other machines may share, since each would generate a key of its own.
 * @internal
 */
export async function openSecretBox(options: SecretKeyOptions): Promise<SecretBox | undefined> {
  const { storage, env = process.env } = options;
  const { path } = storage as { path?: unknown };
  const isFleeting = storage instanceof InMemoryStorage || path === ":memory:";
  const file = options.keyFile ?? (typeof path === "string" && !isFleeting ? `${path}-key` : undefined);

  const given = env.KEELSON_SECRET_KEY?.trim() && checked(env.KEELSON_SECRET_KEY, "KEELSON_SECRET_KEY");
  if (file && !given) await generate(file);
  const fromFile = file && (await readKey(file));
  if (isFleeting) keyOfThisProcess ??= newKey();
  const key = given || fromFile || (isFleeting ? keyOfThisProcess : undefined);

  const listed = (env.KEELSON_PREVIOUS_SECRET_KEYS ?? "").split(/[\s,]+/).filter(Boolean);
  const previousKeys = listed.map((previous) => checked(previous, "KEELSON_PREVIOUS_SECRET_KEYS"));
  return key ? new SecretBox({ key, previousKeys: previousKeys.concat(fromFile || []) }) : undefined;
}

function newKey(): string {
  return randomBytes(32).toString("hex");
}

function checked(key: string, source: string): string {
  try {
    new SecretBox({ key });
    return key;
  } catch (error) {
    throw new KeelsonError("invalid_config", `${source}: ${errorMessage(error)}`);
  }
}

async function generate(file: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await writeFile(file, `${newKey()}\n`, { flag: "wx", mode: 0o600, flush: true });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "EEXIST") throw unusable(file, cause);
  }
}

async function readKey(file: string, retries = 20): Promise<string | undefined> {
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== "ENOENT") throw unusable(file, cause);
  });
  if (!bytes) return undefined;
  // Another process may have created it a moment ago, and not yet have written to it.
  if (bytes.length === 0 && retries > 0) return sleep(50).then(() => readKey(file, retries - 1));
  return checked(decodeText(bytes, file), file);
}

function unusable(file: string, cause: unknown): KeelsonError {
  const message = `The secret key's file ${file} cannot be used: ${errorMessage(cause)}`;
  return new KeelsonError("invalid_config", message, { cause });
}
