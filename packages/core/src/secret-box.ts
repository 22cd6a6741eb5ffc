import { createCipheriv, createDecipheriv, createHash, randomBytes } from "node:crypto";
import { KeelsonError } from "@keelson/contracts";

export interface SecretBoxOptions {
  /** 64 hex digits. */
  key: string;
  /** Keys that it replaced. They open what they sealed, and seal nothing new. */
  previousKeys?: readonly string[];
}

const FORMAT = "v1";
const CIPHER = "aes-256-gcm";
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * Encrypts secrets for storage, with AES-256-GCM. `place` says where a secret belongs, and must be the
 * same to open it, so that a sealed value that was copied into another record is of no use there.
 */
export class SecretBox {
  readonly #keys = new Map<string, Buffer>();
  readonly #currentId: string;

  constructor({ key, previousKeys = [] }: SecretBoxOptions) {
    for (const previous of previousKeys) this.#add(previous);
    this.#currentId = this.#add(key);
  }

  seal(secret: string, place: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#keys.get(this.#currentId) as Buffer, nonce);
    cipher.setAAD(Buffer.from(place));
    // As JSON, because UTF-8 cannot hold a lone surrogate.
    const body = [nonce, cipher.update(JSON.stringify(secret)), cipher.final(), cipher.getAuthTag()];
    return [FORMAT, this.#currentId, Buffer.concat(body).toString("base64url")].join(".");
  }

  open(sealed: string, place: string): string {
    const [format, keyId = "", encoded = ""] = sealed.split(".");
    if (format !== FORMAT) {
      throw new KeelsonError(
        "unsupported_format",
        "A stored secret is in a format that this release cannot read.",
      );
    }
    const key = this.#keys.get(keyId);
    if (!key) {
      throw new KeelsonError(
        "invalid_config",
        "A stored secret was encrypted with another key. Give that key as the secret key, or as a previous one.",
      );
    }
    try {
      const body = Buffer.from(encoded, "base64url");
      const decipher = createDecipheriv(CIPHER, key, body.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(place)).setAuthTag(body.subarray(-TAG_BYTES));
      const text = Buffer.concat([decipher.update(body.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
      return JSON.parse(text.toString());
    } catch {
      throw new KeelsonError(
        "unsupported_format",
        "A stored secret is damaged, or belongs to another record.",
      );
    }
  }

  /** False for a secret that should be sealed again before its key is given up. */
  isCurrent(sealed: string): boolean {
    return sealed.startsWith(`${FORMAT}.${this.#currentId}.`);
  }

  #add(hex: string): string {
    if (typeof hex !== "string" || !/^[\da-f]{64}$/i.test(hex.trim())) {
      throw new KeelsonError(
        "invalid_config",
        "A secret key is 64 hex digits. Make one with: openssl rand -hex 32",
      );
    }
    const key = Buffer.from(hex.trim(), "hex");
    const id = createHash("sha256").update("keelson key id").update(key).digest("hex").slice(0, 8);
    this.#keys.set(id, key);
    return id;
  }
}
