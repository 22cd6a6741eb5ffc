import type { RunStatus, Usage } from "@keelson/contracts";
import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { request } from "./request";

export const KINDS = ["agent", "team", "workflow"] as const;

export type Kind = (typeof KINDS)[number];

export interface Runnable {
  kind: Kind;
  name: string;
  description?: string;
  provider?: string;
}

export interface Run {
  runId: string;
  sessionId: string;
  kind: Kind;
  name: string;
  title: string;
  status: RunStatus;
  usage: Usage;
  createdAt: number;
  updatedAt: number;
}

export function useRunnables(): UseQueryResult<Runnable[]> {
  return useQuery({
    queryKey: ["runnables"],
    queryFn: async () => (await Promise.all(KINDS.map(listKind))).flat(),
  });
}

async function listKind(kind: Kind): Promise<Runnable[]> {
  const reply = await request<Record<string, Runnable[]>>(`/api/${kind}s`);
  return (reply[`${kind}s`] ?? []).map((runnable) => ({ ...runnable, kind }));
}

/** How a blueprint names it as a member or a step. */
export function referenceTo({ kind, name }: Pick<Runnable, "kind" | "name">): string {
  return kind === "agent" ? name : `${kind}:${name}`;
}

export function waitsForUser(status: RunStatus): boolean {
  return status === "input-required" || status === "auth-required";
}

export function isOver(status: RunStatus): boolean {
  return status === "completed" || status === "failed" || status === "canceled";
}
