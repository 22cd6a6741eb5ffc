import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import { ApiError, hasStatus } from "./request";

export const queryClient = new QueryClient({
  defaultOptions: {
    // A server on this machine answers while the browser is offline.
    queries: {
      networkMode: "always",
      retry: (failures, error): boolean => failures < 1 && error instanceof ApiError && error.mayPass,
    },
    mutations: { networkMode: "always" },
  },
  queryCache: new QueryCache({
    onError: (error, { queryKey }): unknown => queryKey[0] !== "me" && recheckToken(error),
  }),
  mutationCache: new MutationCache({ onError: recheckToken }),
});

/** Loads anew whatever is shown under these first keys. */
export async function refresh(...names: string[]): Promise<void> {
  await Promise.all(names.map((name) => queryClient.invalidateQueries({ queryKey: [name] })));
}

function recheckToken(error: Error): void {
  if (hasStatus(error, 401)) void refresh("me");
}
