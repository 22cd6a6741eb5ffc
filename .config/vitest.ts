import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// A test imports its own package from `src` and the others as built, the way users get them.
export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", ".ci/*.test.ts"],
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: "100%",
  },
});
