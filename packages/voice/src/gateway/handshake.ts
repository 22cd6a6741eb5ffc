import { type Authenticate, describeIssues, type Identity, KeelsonError } from "@keelson/contracts";
import type { Socket } from "socket.io";
import * as z from "zod";

export const keyField = z.string().trim().max(4096).nullish();

const credentials = z.object({
  token: z.string().nullish(),
  userId: z.string().optional(),
  orgId: z.string().optional(),
  apiKey: keyField,
});

export function parse<Output>(schema: z.ZodType<Output>, payload: unknown): Output {
  const result = schema.safeParse(payload ?? {});
  if (result.success) return result.data;
  throw new KeelsonError("invalid_input", describeIssues(result.error.issues).slice(0, 500));
}

/** Authenticates a handshake as the HTTP request that it stands for, since a browser cannot set a WebSocket's headers. */
export async function identify(
  { handshake }: Socket,
  authenticate: Authenticate,
): Promise<Identity & { apiKey: string | undefined }> {
  // Any page can load JSONP, and it has no Origin to check.
  if ("j" in handshake.query) throw new KeelsonError("forbidden", "JSONP polling is not supported.");
  const { token, userId, orgId, apiKey } = parse(credentials, handshake.auth);
  const headers = {
    ...handshake.headers,
    ...(token && { authorization: `Bearer ${token.trim().replace(/^Bearer +/i, "")}` }),
    ...(userId !== undefined && { "x-user-id": userId }),
    ...(orgId !== undefined && { "x-org-id": orgId }),
  };
  const identity = await authenticate({ headers, remoteAddress: handshake.address });
  // A function that was written to return nothing for a stranger must not let them in.
  if (typeof identity !== "object" || identity === null)
    throw new KeelsonError("unauthorized", "The caller is not known.");
  return { ...identity, apiKey: apiKey || undefined };
}
