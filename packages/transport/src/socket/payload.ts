import { isObject, KeelsonError } from "@keelson/contracts";
import { bodyTooLarge, nestedTooDeep } from "../http/body-errors.js";
import type { BodyLimits } from "../http/json-body.js";

/** Holds a payload, which Socket.IO has parsed already, to the limits of a request's body. */
export function checkPayload(payload: unknown, { maxBodyBytes, maxJsonDepth }: BodyLimits): object {
  if (!isObject(payload)) {
    throw new KeelsonError("invalid_input", "The payload must be an object.");
  }
  const walk = (value: unknown, depth: number): void => {
    if (typeof value !== "object" || value === null) return;
    if (ArrayBuffer.isView(value)) {
      throw new KeelsonError("invalid_input", "The payload holds binary data. Send it in base64.");
    }
    if (depth > maxJsonDepth) throw nestedTooDeep(maxJsonDepth);
    for (const child of Object.values(value)) walk(child, depth + 1);
  };
  walk(payload, 1);
  if (Buffer.byteLength(JSON.stringify(payload)) > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
  return payload;
}
