import { type UseInfiniteQueryResult, useInfiniteQuery } from "@tanstack/react-query";
import { type RequestOptions, request } from "./request";

type Page<Item> = Record<string, Item[]> & { nextCursor?: string };

/** The items of a paged list. `name` is its route under /api, its field in the reply, and its first key. */
export function usePages<Item>(
  name: "runs" | "sessions" | "memories",
  query: RequestOptions["query"] = {},
  options: { enabled?: boolean; refetchInterval?: number } = {},
): UseInfiniteQueryResult<Item[]> {
  return useInfiniteQuery({
    queryKey: [name, query],
    queryFn: ({ pageParam: cursor, signal }) =>
      request<Page<Item>>(`/api/${name}`, { query: { ...query, cursor }, signal }),
    initialPageParam: "",
    getNextPageParam: ({ nextCursor }) => nextCursor,
    select: ({ pages }) => pages.flatMap((page) => page[name] ?? []),
    ...options,
  });
}
