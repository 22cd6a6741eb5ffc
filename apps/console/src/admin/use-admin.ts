import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { request } from "../api/request";

export interface Tool {
  name: string;
  description: string;
  parameters: string[];
}

/** What the admin API has at `route`, which must be escaped already. */
export function useAdmin<Reply>(route: string): UseQueryResult<Reply> {
  return useQuery({ queryKey: ["admin", route], queryFn: () => request<Reply>(`/admin/${route}`) });
}
