import type { ErrorCode } from "@keelson/contracts";

/** @internal */
export function errorCodeOfStatus(status: number | undefined): ErrorCode {
  if (status === 401 || status === 403) return "provider_auth";
  if (status === 402) return "provider_quota";
  if (status === 429) return "provider_rate_limit";
  return status !== undefined && status >= 500 ? "provider_unavailable" : "provider_rejected";
}
