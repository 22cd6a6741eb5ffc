import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { onOneCore } from "../src/on-one-core.js";

const coresOfChild = () => Number(execFileSync(process.execPath, ["-p", "os.availableParallelism()"]));

test.runIf(process.platform === "linux" && availableParallelism() > 1)(
  "only what is started meanwhile stays on one core, even after a failure",
  async () => {
    expect(await onOneCore(async () => coresOfChild())).toBe(1);
    await expect(onOneCore(() => Promise.reject(new Error("No start")))).rejects.toThrow("No start");
    expect(coresOfChild()).toBe(availableParallelism());
  },
);
