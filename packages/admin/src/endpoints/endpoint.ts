import {
  type Authenticate,
  type ErrorInfo,
  isKeelsonError,
  KeelsonError,
  toErrorInfo,
} from "@keelson/contracts";
import { AdminError } from "../errors.js";
import { AdminService, type HydrationCounts } from "../service.js";
import type { AdminOptions } from "../settings.js";
import { adminsOnly, directCallersOnly } from "./access.js";

/** Either the options for a service of its own, or a service to share. */
export type EndpointOptions = (AdminOptions | ({ service: AdminService } & Pick<AdminOptions, "onError">)) & {
  /** It must give `admin: true`. When absent, only direct callers on this machine are let in. */
  authenticate?: Authenticate;
};

export interface Admin {
  service: AdminService;
  hydrate(): Promise<HydrationCounts>;
  refresh(): Promise<void>;
  close(): Promise<void>;
}

export interface Endpoint {
  admin: Admin;
  admit: Authenticate;
  /** What the caller is told. `onError` hears of what is not their fault. */
  describe(thrown: unknown): { status: number; error: ErrorInfo };
}

const STATUSES: Partial<Record<ErrorInfo["code"], number>> = {
  invalid_input: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  limit_exceeded: 413,
  overloaded: 429,
  storage_unavailable: 503,
};

export function openEndpoint(options: EndpointOptions): Endpoint {
  const service = options && "service" in options ? options.service : new AdminService(options);
  const { authenticate, onError = (thrown: unknown): void => console.error("Admin API:", thrown) } = options;
  if (authenticate !== undefined && typeof authenticate !== "function")
    throw new KeelsonError("invalid_config", "The admin API's authenticate must be a function.");
  return {
    admin: {
      service,
      hydrate: () => service.hydrate(),
      refresh: () => service.refresh(),
      close: () => service.close(),
    },
    admit: authenticate ? adminsOnly(authenticate) : directCallersOnly,
    describe(thrown): ReturnType<Endpoint["describe"]> {
      // An injected guard's refusal may bring a status of its own, and say when to try again.
      const own = (isKeelsonError(thrown) ? thrown : {}) as { status?: number; retryAfterMs?: number };
      const details = thrown instanceof AdminError ? thrown.details : {};
      const error = { ...toErrorInfo(thrown), ...details, retryAfterMs: own.retryAfterMs };
      const status = own.status ?? STATUSES[error.code] ?? 500;
      if (status >= 500) onError(thrown);
      return { status, error };
    },
  };
}
