import { availableParallelism } from "node:os";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const root = fileURLToPath(new URL("..", import.meta.url));

// Each of these lists holds the starts of paths.

// These install from the registry, so `npm test` leaves them to `--mode packages`.
const PACKAGING = ["apps/packaging/test/"];

// What leans on the parts of Node that differ between its versions: SQLite, fetch, streams, signals and child
// processes. `--mode runtime` runs these, for a second Node.
const RUNTIME = [
  "apps/server/test/released",
  "packages/core/test/abort",
  "packages/core/test/recovery",
  "packages/core/test/runs",
  "packages/llm/test/transfer",
  "packages/mcp/test/children",
  "packages/memory-sqlite/test/",
  "packages/tools/test/http",
  "packages/transport/test/socket",
  "packages/transport/test/streams",
];

// One process runs many of these files, which saves loading and warming up the same modules for each. They must
// not use `vi.mock`, hooks in a module that they share, or the default registry.
const SHARING_A_PROCESS = [
  "packages/contracts/test/",
  "packages/memory/test/",
  "packages/memory-qdrant/test/",
  "packages/nas/test/",
  "packages/testing/test/",
  "packages/tools/test/",
];

// The slowest first. A fresh clone has no timings to go by, and one that starts last leaves the other cores idle.
const SLOW = [
  "apps/packaging/test/",
  "apps/bench/test/chaos",
  "packages/opencode/test/opencode",
  "packages/memory-mongodb/test/conformance",
  "apps/server/test/",
  "apps/console/test/",
  "packages/copilot/test/",
  "packages/browser/test/",
];

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) =>
      [...SLOW, ""].findIndex((start) => relative(root, moduleId).startsWith(start));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const globs = (starts) => starts.map((start) => `${start}*.test.ts`);

/** Started in a package's folder, it has that package's tests alone. */
function project(name, include, exclude, options = {}) {
  const [, folder] = /^((?:packages|apps)\/[^/]+)/.exec(relative(root, process.cwd())) ?? [];
  const [parent, own] = folder?.split("/") ?? [];
  const elsewhere = folder ? [`!(${parent})/**`, `${parent}/!(${own})/**`, ".ci/**"] : [];
  return {
    root,
    test: {
      name,
      include,
      exclude: [...defaultExclude, ...exclude, ...elsewhere],
      // A test imports its own package from `src` and the others as built, the way users get them.
      server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
      setupFiles: [".config/declared-keys.ts", ".config/patient-waits.ts"],
      testTimeout: 60_000,
      hookTimeout: 60_000,
      expect: { poll: { timeout: 10_000 } },
      ...options,
    },
  };
}

function projectsFor(mode) {
  const packaging = project("packaging", globs(PACKAGING), [], {
    testTimeout: 900_000,
    hookTimeout: 900_000,
  });
  if (mode === "packages") return [packaging];
  if (mode === "runtime") return [project("runtime", globs(RUNTIME), [])];
  const all = ["{packages,apps}/*/test/**/*.test.ts", ".ci/*.test.ts"];
  return [
    project("isolated", all, globs([...PACKAGING, ...SHARING_A_PROCESS])),
    project("shared", globs(SHARING_A_PROCESS), [], { isolate: false }),
  ];
}

export default defineConfig(({ mode }) => ({
  root,
  test: {
    projects: projectsFor(mode),
    // Many tests mostly wait, for a timer or another process.
    maxWorkers: availableParallelism() + 2,
    sequence: { sequencer: SlowFirst },
  },
}));
