import { decodeText } from "@keelson/contracts";
import { clip } from "../excerpts.js";
import type { ConfinedFolder } from "./confined-folder.js";

const MAX_MATCHES = 100;
const MAX_ENTRIES = 10_000;
const MAX_BYTES = 100 * 1024 * 1024;

interface Findings {
  matches: { path: string; line?: number; text?: string }[];
  /** Files that are not text, are too large, or could not be opened. */
  unreadFiles: number;
  note?: string;
}

/** Looks for plain text in names and lines. A model's regular expression could run for ever. */
export async function search(
  folder: ConfinedFolder,
  start: string,
  query: string,
  signal: AbortSignal,
): Promise<Findings> {
  const wanted = query.toLowerCase();
  const found: Findings = { matches: [], unreadFiles: 0 };
  const stopped = (): Findings => ({
    ...found,
    note: "The search stopped early. Narrow the query or the path.",
  });
  let entries = 0;
  let bytesRead = 0;

  for await (const { name, path, type } of folder.walk(start, signal)) {
    if (++entries > MAX_ENTRIES || bytesRead > MAX_BYTES || found.matches.length >= MAX_MATCHES)
      return stopped();
    if (name.toLowerCase().includes(wanted)) found.matches.push({ path });
    if (type !== "file") continue;
    let content = "";
    try {
      const bytes = await folder.read(path, signal);
      bytesRead += bytes.length;
      content = decodeText(bytes, path);
    } catch (error) {
      if (signal.aborted) throw error;
      found.unreadFiles++;
    }
    for (const [index, line] of content.split(/\r\n?|\n/).entries()) {
      const at = line.toLowerCase().indexOf(wanted);
      if (at < 0) continue;
      if (found.matches.length >= MAX_MATCHES) return stopped();
      const around = line.slice(Math.max(0, at - 80)).replace(/^[\uDC00-\uDFFF]/, "");
      found.matches.push({ path, line: index + 1, text: clip(around.trim(), 200) });
    }
  }
  return found;
}
