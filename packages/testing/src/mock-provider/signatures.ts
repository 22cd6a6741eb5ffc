import { createHmac, randomBytes } from "node:crypto";

// The key is fixed, so that a conversation can go on against another mock server or after a restart.
function digest(...fields: string[]): Buffer {
  return createHmac("sha256", "keelson mock provider").update(JSON.stringify(fields)).digest();
}

/** A signature in base64. `scope` keeps one provider's from passing as another's. */
export function sign(scope: string, content = "", nonce: Buffer = randomBytes(12)): string {
  return Buffer.concat([nonce, digest(scope, content, nonce.toString("hex"))]).toString("base64");
}

export function isSigned(signature: unknown, scope: string, content = ""): boolean {
  if (typeof signature !== "string") return false;
  return signature === sign(scope, content, Buffer.from(signature, "base64").subarray(0, 12));
}

/** An id can record that it came with reasoning, which lets the server notice dropped reasoning with no state. */
export function newId(prefix: string, cameWithReasoning = false): string {
  const stem = prefix + randomBytes(8).toString("hex");
  return stem + (cameWithReasoning ? reasoningMark(stem) : randomBytes(4).toString("hex"));
}

export function idCameWithReasoning(id: unknown): boolean {
  return typeof id === "string" && id.endsWith(reasoningMark(id.slice(0, -8)));
}

function reasoningMark(stem: string): string {
  return digest("id", stem).toString("hex", 0, 4);
}
