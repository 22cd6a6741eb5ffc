import { keyFamilies, paginate, type Storage } from "@keelson/contracts";
import { type DataLine, linesOfLog } from "@keelson/memory";
import { EXPORT_FORMAT, type Line } from "./format.js";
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
  for await (const log of paginate((page) => storage.listLogs("", page))) {
    if (!isLocal(log.key, true)) yield* linesOfLog(storage, log);
  }
}
