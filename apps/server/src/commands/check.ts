import { existsSync } from "node:fs";
import { KeelsonError } from "@keelson/contracts";
import type { Flags } from "../arguments.js";
import { layerConfig } from "../config/resolve.js";
import { inspectStorage } from "../inspect-storage.js";
import { createLog } from "../logging/log.js";
import { openRuntime } from "../runtime.js";
import { chooseAccess } from "../server/access.js";
import { checkAddress } from "../server/listen.js";
import { checkQueue } from "../server/queue.js";
import { summary, USUAL_FILE } from "./summary.js";

/** Builds all that a start would, on a stand-in for the storage, and starts nothing. */
export async function check(flags: Flags, [operand]: string[]): Promise<void> {
  if (operand && flags.config)
    throw new KeelsonError("invalid_config", "Name the file once, with or without --config.");
  const file = operand ?? flags.config ?? (existsSync(USUAL_FILE) ? USUAL_FILE : undefined);
  const config = await layerConfig({ ...flags, config: file }, process.env);
  const access = await chooseAccess(config);
  checkQueue(config);
  checkAddress(config.server);
  const log = createLog({ ...config, logging: { level: "silent" } });
  const runtime = await openRuntime(config, log, { open: inspectStorage });
  await runtime.close();
  const verdict = file ? `${file} is valid.` : "There is no config file, and the defaults are valid.";
  console.log([verdict, summary(config, runtime, { access }), ...runtime.notices].join("\n\n"));
}
