import { keyFamilies, paginate, type Storage } from "@keelson/contracts";
import { type DataLine, EXPORT_FORMAT, type Line } from "./format.js";
import type { Progress } from "./progress.js";

// Small, because a single value may be megabytes.
const PAGE = 50;

/** Everything in `storage`, as the lines of an export. */
export async function* dump(storage: Storage, progress: Progress): AsyncGenerator<string> {
  const format = (line: Line): string => `${JSON.stringify(line)}\n`;
  yield format({ type: "keelson-export", v: EXPORT_FORMAT });
  for await (const line of dataOf(storage)) {
    progress.count(line);
    yield format(line);
  }
  yield format({ type: "end", records: progress.records, entries: progress.entries });
}

async function* dataOf(storage: Storage): AsyncGenerator<DataLine> {
  // A key of a family that this process does not know is exported. Records and logs don't share keys.
  const local = keyFamilies().filter(({ kind, exported = true }) => kind === "lease" || !exported);
  const isLocal = (key: string, isLog: boolean): boolean =>
    local.some((family) => key.startsWith(family.key()) && isLog === (family.kind === "log"));
  for await (const { key, value, expiresAt } of paginate((page) => storage.list("", page), PAGE)) {
    if (!isLocal(key, false)) yield { type: "record", key, expiresAt, value };
  }
  for await (const { key, last, expiresAt } of paginate((page) => storage.listLogs("", page))) {
    if (isLocal(key, true)) continue;
    // Stopping where the log stood when it was listed keeps a busy one from holding the export up.
    for (let after = 0; after < last; ) {
      const entries = await storage.read(key, { after, limit: Math.min(PAGE, last - after) });
      for (const { position, value } of entries) yield { type: "entry", key, position, expiresAt, value };
      after = entries.at(-1)?.position ?? last;
    }
  }
}
