// The root's `prepare` script. For `npm install git+<url>`, it builds the server with its dependencies into
// dist/, which npm then packs as the `keelson` command: npm itself cannot install a pnpm workspace.
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  unlinkSync,
} from "node:fs";
import { basename, join, sep } from "node:path";

const root = realpathSync(join(import.meta.dirname, "../../.."));
const { name, packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
if (isInstalledFromElsewhere()) {
  build();
  makePackable(join(root, "dist"));
  undoGlobalLink();
}

// Every install in a checkout runs `prepare` too, as does the one that npm makes in its own clone.
function isInstalledFromElsewhere() {
  const { npm_config_user_agent: client = "", INIT_CWD: caller = root } = process.env;
  return client.startsWith("npm/") && !(realpathSync(caller) + sep).startsWith(root + sep);
}

function build() {
  // The only install script that matters compiles better-sqlite3, which a Node with its own SQLite never loads.
  const hasSqlite = process.versions.node.localeCompare("22.16", "en", { numeric: true }) >= 0;
  const steps = [
    'install --frozen-lockfile --ignore-scripts --config.confirm-modules-purge=false --filter "@keelson/server..." --filter keelson-monorepo',
    '--filter "@keelson/server..." run build',
    // npm packs no symbolic link, so the dependencies are laid out flat.
    `--filter @keelson/server deploy --legacy --prod --config.node-linker=hoisted --ignore-scripts=${hasSqlite} dist`,
  ];
  // Options such as --global and --omit=dev were meant for the user's install, and not for these.
  const theirs = /^(npm_config_(global|location|prefix|local_prefix|omit|production)|NODE_ENV)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !theirs.test(key)));

  rmSync(join(root, "dist"), { recursive: true, force: true });
  for (const step of steps) {
    const command = `npm exec --yes --prefer-offline --package=${packageManager} -- pnpm ${step}`;
    const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ["ignore", 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
}

function makePackable(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  for (const path of files.map((file) => join(file.parentPath, file.name))) {
    // Types and source maps are nearly half of the files, and the command reads none of them.
    if (/\.(map|d\.[cm]?ts)$/.test(path)) rmSync(path);
    // pnpm and node-gyp make hard links, which npm fails to pack.
    else if (statSync(path).nlink > 1) {
      copyFileSync(path, `${path}.copy`);
      renameSync(`${path}.copy`, path);
    }
  }
}

// With --global, npm's install in its temporary clone is global too. That turns the package's folder into a link
// to the clone, which npm would then overwrite while it packs it, and delete.
function undoGlobalLink() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix || !basename(root).startsWith("git-clone")) return;
  const target = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!existsSync(target) || realpathSync(target) !== root) return;
  unlinkSync(target);
  mkdirSync(target);
}
