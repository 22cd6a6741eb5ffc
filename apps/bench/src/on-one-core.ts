import { execFileSync, spawnSync } from "node:child_process";

const SELF = String(process.pid);

/** The processes that `start` starts all stay on the same core. Without Linux's `taskset`, they run anywhere. */
export async function onOneCore<Result>(start: () => Promise<Result>): Promise<Result> {
  const { status, stdout } = spawnSync("taskset", ["-p", SELF], { encoding: "utf8" });
  const cores = status === 0 ? /[\da-f]+$/.exec(stdout.trim())?.[0] : undefined;
  if (!cores) return start();
  const lastCore = 1n << BigInt(BigInt(`0x${cores}`).toString(2).length - 1);
  // A child keeps the cores that its parent had when it started.
  execFileSync("taskset", ["-p", lastCore.toString(16), SELF]);
  try {
    return await start();
  } finally {
    execFileSync("taskset", ["-p", cores, SELF]);
  }
}
