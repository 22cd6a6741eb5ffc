import { setTimeout as sleep } from "node:timers/promises";

// Loaded into the server with --import and --expose-gc. Some memory is freed only by the finalizers of a first pass.
process.on("SIGUSR2", async () => {
  globalThis.gc?.();
  await sleep(100);
  globalThis.gc?.();
  console.log(JSON.stringify(process.memoryUsage()));
});
