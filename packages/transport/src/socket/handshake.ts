import { type AuthRequest, KeelsonError, type Runnable } from "@keelson/contracts";
import type { Socket } from "socket.io";
import * as z from "zod";
import { keyHeaderOf } from "../auth/provider-keys.js";
import { fitsInHeader } from "../http/headers.js";
import { checkedFirst, parseRequest } from "../schemas/parse.js";

type Headers = AuthRequest["headers"];

const MAX_KEYS = 20;

const key = z
  .string()
  .trim()
  .refine((text) => text === "" || fitsInHeader(text), "Expected ASCII characters, with no spaces");

/** Provider keys, in a handshake or a payload. */
export const keyFields = {
  apiKey: key.nullish(),
  keys: checkedFirst(checkProviders, z.record(z.string(), key.nullish())).nullish(),
};
export type KeyFields = z.output<z.ZodObject<typeof keyFields>>;

const authSchema = z.object({
  token: z.string().nullish(),
  userId: z.string().optional(),
  orgId: z.string().optional(),
  ...keyFields,
});

export interface Handshake {
  /** As an HTTP request would have it, since a browser cannot set the headers of a WebSocket. */
  request: AuthRequest;
  keys: KeyFields;
}

export function readHandshake({ handshake }: Socket): Handshake {
  // JSONP comes through a script tag, which any page may load, and with no Origin to check.
  if (handshake.query.j !== undefined) throw new KeelsonError("forbidden", "JSONP polling is not supported.");
  const { token, userId, orgId, ...keys } = parseRequest(authSchema, handshake.auth);
  const headers = { ...handshake.headers };
  if (token) headers.authorization = `Bearer ${token.trim().replace(/^Bearer +/i, "")}`;
  if (userId !== undefined) headers["x-user-id"] = userId;
  if (orgId !== undefined) headers["x-org-id"] = orgId;
  return { request: { headers, remoteAddress: handshake.address }, keys };
}

/** `headers`, with `given` in place of their own keys for the same providers. */
export function withKeys(headers: Headers, given: KeyFields, { provider }: Runnable): Headers {
  const all = { ...headers };
  if (given.apiKey) all[provider ? keyHeaderOf(provider) : "x-api-key"] = given.apiKey;
  for (const [name, value] of Object.entries(given.keys ?? {})) if (value) all[keyHeaderOf(name)] = value;
  return all;
}

/** The names are not quoted, since a caller may have put a key where its provider belongs. */
function checkProviders(keys: unknown): void {
  const names = typeof keys === "object" && keys !== null ? Object.keys(keys) : [];
  if (names.length <= MAX_KEYS && names.every((name) => /^[\w.-]{1,40}$/.test(name))) return;
  throw new KeelsonError(
    "invalid_input",
    `keys takes up to ${MAX_KEYS} providers, such as { "openai": "…" }.`,
  );
}
