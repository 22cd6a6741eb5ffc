import { A2A_PROTOCOL_VERSION, A2A_VERSION_HEADER } from "@a2a-js/sdk";
import { A2A_LEGACY_PROTOCOL_VERSION } from "@a2a-js/sdk/compat/v0_3";
import type { Request } from "express";

export const CURRENT = A2A_PROTOCOL_VERSION;
export const LEGACY = A2A_LEGACY_PROTOCOL_VERSION;

/** The major and minor version that the caller speaks. The protocol reads silence as 0.3. */
export function versionOf(request: Request): string {
  const version = request.get(A2A_VERSION_HEADER)?.trim() || LEGACY;
  return /^(\d+\.\d+)\.\d+$/.exec(version)?.[1] ?? version;
}
