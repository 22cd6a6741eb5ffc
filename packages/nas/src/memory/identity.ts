import { randomUUID } from "node:crypto";
import {
  checkId,
  checkOrgId,
  KeelsonError,
  type SessionRef,
  type Storage,
  type UserRef,
} from "@keelson/contracts";

export interface IdentityConfig {
  /** Whose conversation it is. Take it from authentication. Without it, nothing is shared with other instances. */
  clientId?: string;
  /** The client's organisation. The same `clientId` in two is two clients. */
  orgId?: string;
  /** "default" when absent. */
  agentId?: string;
  /** Where it is kept. By default that is in this process. */
  storage?: Storage;
}

export interface Identity {
  clientId: string;
  agentId: string;
  orgId?: string;
}

export function identityOf({ clientId, agentId, orgId, storage }: IdentityConfig): Identity {
  if (storage && (clientId ?? null) === null) {
    throw new KeelsonError(
      "invalid_config",
      "With a `storage`, give a `clientId` by which to find the data again.",
    );
  }
  return {
    clientId: idOf("clientId", clientId ?? randomUUID()),
    agentId: idOf("agentId", agentId ?? "default"),
    ...orgOf(orgId),
  };
}

/** The prefix keeps these apart from the sessions that a user has with an Agent on the same storage. */
export function sessionOf(clientId: string, agentId: string, orgId?: string): UserRef & SessionRef {
  const userId = idOf("clientId", clientId);
  return {
    userId,
    ...orgOf(orgId),
    sessionId: checkId('agentId with the prefix "nas:"', `nas:${idOf("agentId", agentId)}`),
  };
}

/** "client:agent" or "org:client:agent", with any colon inside an id escaped. */
export function keyOf(clientId: string, agentId: string, orgId?: string): string {
  const ids = [...Object.values(orgOf(orgId)), idOf("clientId", clientId), idOf("agentId", agentId)];
  return ids.map((id) => id.replace(/[%:]/g, encodeURIComponent)).join(":");
}

function orgOf(orgId: string | undefined): { orgId?: string } {
  return orgId === undefined
    ? {}
    : { orgId: checkOrgId(typeof orgId === "number" ? idOf("orgId", orgId) : orgId) };
}

function idOf(name: string, id: unknown): string {
  return checkId(name, typeof id === "number" && Number.isFinite(id) ? String(id) : id);
}
