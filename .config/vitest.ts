import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// These install from the registry, so `npm test` leaves them to `--mode packages`.
const PACKAGING = "apps/packaging/test/";

// The slowest of the tests that drive other processes or a browser. `--mode quick` leaves them out.
const SLOW = [
  "apps/bench/test/",
  "apps/console/test/",
  "apps/server/test/admin",
  "apps/server/test/check",
  "apps/server/test/coding-agents",
  "apps/server/test/doing",
  "apps/server/test/memory",
  "apps/server/test/recovery",
  "apps/server/test/serve",
  "packages/browser/test/",
  "packages/copilot/test/copilot",
  "packages/opencode/test/opencode",
];

/** A fresh clone has no timings to go by, and a slow file that starts last leaves the other cores idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => SLOW.some((start) => moduleId.includes(`/${start}`));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

const glob = (start) => `${start}*.test.ts`;

const MODES = {
  quick: { exclude: [...defaultExclude, ...[PACKAGING, ...SLOW].map(glob)] },
  packages: {
    include: [glob(PACKAGING)],
    exclude: defaultExclude,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
};

// A test imports its own package from `src` and the others as built, the way users get them.
export default defineConfig(({ mode }) => ({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", ".ci/*.test.ts"],
    exclude: [...defaultExclude, glob(PACKAGING)],
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: "100%",
    sequence: { sequencer: SlowFirst },
    ...MODES[mode],
  },
}));
