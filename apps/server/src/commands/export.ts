import { createWriteStream } from "node:fs";
import { open, rename, rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { errorMessage, isKeelsonError, KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";
import type { Config } from "../config/resolve.js";
import { loadKeyFamilies } from "../key-families.js";
import { openStorage } from "../open-storage.js";
import { dump } from "../transfer/dump.js";
import { Progress } from "../transfer/progress.js";

const SIGNATURE = '{"type":"keelson-export"';

export async function exportData(config: Config, _flags: Flags, [file = "-"]: string[]): Promise<void> {
  await loadKeyFamilies();
  const { storage, label } = await openStorage(config.storage, { mustExist: true });
  const progress = new Progress("Exporting");
  try {
    const lines = dump(storage, progress);
    await (file === "-" ? pipeline(lines, process.stdout, { end: false }) : saveWhole(lines, file));
    console.error(`Exported ${progress} from ${label}.`);
  } catch (cause) {
    if (isKeelsonError(cause)) throw cause;
    throw new KeelsonError("invalid_config", `The export failed: ${errorMessage(cause)}`, { cause });
  } finally {
    await storage.close?.();
  }
}

/** The file appears only once it is complete, so a failed export never replaces a good one. */
async function saveWhole(lines: AsyncIterable<string>, file: string): Promise<void> {
  if (!(await isReplaceable(file))) {
    throw new KeelsonError("invalid_config", `${file} exists and is not an export, so it was left alone.`);
  }
  const partial = `${file}.${process.pid}.partial`;
  try {
    await pipeline(lines, createWriteStream(partial, { flags: "wx", mode: 0o600, flush: true }));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}

async function isReplaceable(file: string): Promise<boolean> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile()) return stats === undefined;
  const handle = await open(file);
  const { buffer } = await handle.read(Buffer.alloc(SIGNATURE.length)).finally(() => handle.close());
  return stats.size === 0 || buffer.toString() === SIGNATURE;
}
