import { cpus } from "node:os";
import { benchA2A } from "./a2a.js";
import { benchChaos } from "./chaos/index.js";
import { benchLoad } from "./load/index.js";
import { benchNas } from "./nas.js";
import { benchPeers } from "./peers/index.js";
import { benchRecall } from "./recall/index.js";
import { benchSoak } from "./soak/index.js";
import { benchStorage } from "./storage.js";

/** Each prints its figures, and resolves to whether it met its target. */
const BENCHMARKS: Readonly<Record<string, () => Promise<boolean>>> = {
  storage: benchStorage,
  recall: benchRecall,
  nas: benchNas,
  a2a: benchA2A,
  peers: benchPeers,
  load: benchLoad,
  chaos: benchChaos,
  soak: benchSoak,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of names) {
  const benchmark = Object.hasOwn(BENCHMARKS, name) ? BENCHMARKS[name] : undefined;
  if (!benchmark)
    console.error(`There is no benchmark "${name}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  if (!(await benchmark?.())) process.exitCode = 1;
}
