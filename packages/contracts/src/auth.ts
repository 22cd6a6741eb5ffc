import type { Caller } from "./caller.js";

/** Who is calling. With no `userId`, the caller is let in but has no identity. */
export interface Identity extends Caller {
  admin?: boolean;
  /** The service that is acting for this user, by the user id of its own token. Its requests may add `locals`. */
  service?: string;
}

export interface AuthRequest {
  /** Names are in lower case, as Node gives them. */
  headers: Readonly<Record<string, string | string[] | undefined>>;
  remoteAddress?: string;
}

/** Identifies a caller, or throws `unauthorized` or `forbidden`. */
export type Authenticate = (request: AuthRequest) => Identity | Promise<Identity>;
