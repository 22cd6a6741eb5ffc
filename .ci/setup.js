// Installs and builds with only Node and npm at hand. Both steps take a moment once they are up to date.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const { packageManager, engines } = JSON.parse(readFileSync(`${root}package.json`, "utf8"));

const oldest = engines.node.replace(">=", "");
if (process.versions.node.localeCompare(oldest, "en", { numeric: true }) < 0) {
  console.error(`Keelson needs Node ${oldest} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

const pnpm = `npm exec --yes --prefer-offline --package=${packageManager} -- pnpm`;
const steps = {
  Installing: `${pnpm} install --frozen-lockfile --loglevel=warn --config.confirm-modules-purge=false`,
  Building: `${pnpm} --silent run build`,
};

for (const [title, command] of Object.entries(steps)) {
  console.error(`${title}…`);
  // Standard input is left for `keelson chat`, and standard output for its answers.
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
  });
  if (status !== 0) process.exit(status ?? 1);
}
