import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { KeelsonError } from "@keelson/contracts";
import { applyRetention, markRetentionDue } from "@keelson/core";
import { eraseDerived, hasExpired, Restore } from "@keelson/memory";
import type { Flags } from "../arguments.js";
import { unreadable } from "../config/read-text.js";
import type { Config } from "../config/resolve.js";
import { loadKeyFamilies } from "../key-families.js";
import { openStorage } from "../open-storage.js";
import { retentionOf } from "../retention.js";
import { Progress } from "../transfer/progress.js";
import { readExport } from "../transfer/read-export.js";

const CONFLICTS_SHOWN = 10;

export async function importData(config: Config, _flags: Flags, [file = "-"]: string[]): Promise<void> {
  if (file === "-" && process.stdin.isTTY) {
    throw new KeelsonError("invalid_config", "Name the file to import, or pipe an export in.");
  }
  // A file can be read twice, so a damaged one is refused before anything is written.
  if (file !== "-" && (await stat(file).catch(() => undefined))?.isFIFO() !== true) {
    const checked = new Progress("Checking");
    for await (const { line } of readExport(chunksOf(file), file)) checked.count(line);
  }

  await loadKeyFamilies();
  const { storage, label } = await openStorage(config.storage);
  const restore = new Restore(storage);
  const progress = new Progress("Importing");
  const expired = new Progress("Leaving out");
  try {
    // The data brings the expiries of its old home, which the next server to start must bring into line.
    await markRetentionDue(storage);
    const lines = file === "-" ? readExport(process.stdin, "The input") : readExport(chunksOf(file), file);
    for await (const { line, length } of lines) {
      (hasExpired(line) ? expired : progress).count(line);
      await restore.add(line, length);
    }
    await restore.flush();
    await eraseDerived(storage);
    if (config.retention) await applyRetention(storage, retentionOf(config), { force: true });
  } finally {
    await storage.close?.();
  }

  if (expired.records + expired.entries > 0)
    console.error(`Left out ${expired}, which have expired since the export.`);
  const conflicts = [...restore.conflicts];
  if (conflicts.length === 0) return console.error(`Imported ${progress} into ${label}.`);
  const shown = conflicts.slice(0, CONFLICTS_SHOWN).map((key) => `\n  ${JSON.stringify(key)}`);
  throw new KeelsonError(
    "conflict",
    `${label} already has different data under ${conflicts.length} of the keys. Those were left as they are, ` +
      `and the rest was imported.${shown.join("")}`,
  );
}

async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(file);
  } catch (cause) {
    throw unreadable(file, cause);
  }
}
