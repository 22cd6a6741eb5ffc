import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const BINARIES = {
  postgres: ["postgres", "initdb"],
  pgvector: ["postgres", "initdb"],
  mongodb: ["mongod"],
  pgbouncer: ["pgbouncer"],
  redis: ["redis-server", "redis-cli"],
} as const;

export type ServerName = keyof typeof BINARIES;

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const FROM_CONDA: readonly ServerName[] = ["mongodb", "pgvector"];
// Where .ci/install-conda-servers puts them, for an ordinary user and for root.
const CONDA_FOLDERS = [
  fileURLToPath(new URL("../../../node_modules/.cache/servers/bin", import.meta.url)),
  "/opt/keelson-test-servers/bin",
];

function adviceOn(name: ServerName): string {
  return FROM_CONDA.includes(name)
    ? "With micromamba, `bash .ci/install-conda-servers` installs it."
    : "On Debian or Ubuntu, `bash .ci/install-servers` installs it.";
}

export function hasServer(name: ServerName): boolean {
  return folderOf(name) !== undefined;
}

/**
 * Whether the tests that need these servers can run. A missing one is announced, or, with
 * KEELSON_REQUIRE_SERVERS=1, thrown.
 *
 * @example
 * describe.skipIf(!canRun("redis"))("on Redis", () => { … });
 */
export function canRun(...names: ServerName[]): boolean {
  const absent = names.filter((name) => !hasServer(name));
  if (absent.length === 0) return true;
  const missing = absent.join(" and ");
  const advice = [...new Set(absent.map(adviceOn))].join(" ");
  if (process.env.KEELSON_REQUIRE_SERVERS === "1") {
    throw new Error(`KEELSON_REQUIRE_SERVERS is set, and this machine lacks ${missing}. ${advice}`);
  }
  // Not the console, whose output a runner may hide for a file that it skips.
  process.stderr.write(`SKIPPED: the tests that need ${missing}, which this machine lacks. ${advice}\n`);
  return false;
}

export function binaryPath<Name extends ServerName>(
  name: Name,
  binary: (typeof BINARIES)[Name][number],
): string {
  const folder = folderOf(name);
  if (folder === undefined) throw new Error(`This machine lacks ${name}. ${adviceOn(name)}`);
  return join(folder, binary);
}

/** One folder must hold all of a server's binaries, so that they are of one version. */
function folderOf(name: ServerName): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...(process.env.PATH ?? "").split(delimiter).filter(Boolean),
    ...versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, "bin")),
    "/usr/sbin",
    ...(FROM_CONDA.includes(name) ? CONDA_FOLDERS : []),
  ];
  return folders
    .filter((folder) => name !== "pgvector" || existsSync(join(folder, "../share/extension/vector.control")))
    .find((folder) => BINARIES[name].every((binary) => isExecutable(join(folder, binary))));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
