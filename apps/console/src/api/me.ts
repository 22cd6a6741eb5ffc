import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { token } from "./credentials";
import { hasStatus, request } from "./request";

export interface Me {
  /** `null` for an anonymous caller. */
  userId: string | null;
  admin: boolean;
}

export function useMe(): UseQueryResult<Me> {
  return useQuery({ queryKey: ["me"], queryFn: identify, staleTime: Number.POSITIVE_INFINITY });
}

async function identify(): Promise<Me> {
  try {
    return await request<Me>("/api/me");
  } catch (error) {
    if (hasStatus(error, 401)) token.set(undefined);
    throw error;
  }
}
