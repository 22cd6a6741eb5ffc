import type { LogEntry, PageOptions, Storage } from "@keelson/contracts";

export const ALL = { limit: 5000 };
export const HOUR_MS = 3_600_000;

/** Records and logs are listed by the same rules, so checks of keys run on both. */
export interface KeySpace {
  method: "list" | "listLogs";
  write(key: string, value: unknown): Promise<unknown>;
  read(key: string): Promise<unknown>;
  remove(key: string): Promise<unknown>;
  keys(prefix: string, page?: PageOptions<string>): Promise<string[]>;
}

export function keySpaces(storage: Storage): KeySpace[] {
  return [
    {
      method: "list",
      write: (key, value) => storage.put(key, value),
      read: async (key) => (await storage.get(key))?.value,
      remove: (key) => storage.delete(key),
      keys: async (prefix, page = ALL) => (await storage.list(prefix, page)).map(({ key }) => key),
    },
    {
      method: "listLogs",
      write: (key, value) => storage.append(key, [value]),
      read: async (key) => (await storage.tail(key, 1))[0]?.value,
      remove: (key) => storage.drop(key),
      keys: async (prefix, page = ALL) => (await storage.listLogs(prefix, page)).map(({ key }) => key),
    },
  ];
}

/** `values` as the entries of a log, starting at position `first`. */
export function entries(values: readonly unknown[], first = 1): LogEntry[] {
  return values.map((value, index) => ({ position: first + index, value }));
}
