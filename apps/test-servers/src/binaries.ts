import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const BINARIES = {
  postgres: ["postgres", "initdb"],
  pgbouncer: ["pgbouncer"],
  redis: ["redis-server", "redis-cli"],
} as const;

export type ServerName = keyof typeof BINARIES;

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
const ADVICE = "On Debian or Ubuntu, `bash .ci/install-servers` installs it.";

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
  const missing = names.filter((name) => !hasServer(name)).join(" and ");
  if (!missing) return true;
  if (process.env.KEELSON_REQUIRE_SERVERS === "1") {
    throw new Error(`KEELSON_REQUIRE_SERVERS is set, and this machine lacks ${missing}. ${ADVICE}`);
  }
  // Not the console, whose output a runner may hide for a file that it skips.
  process.stderr.write(`SKIPPED: the tests that need ${missing}, which this machine lacks. ${ADVICE}\n`);
  return false;
}

export function binaryPath<Name extends ServerName>(
  name: Name,
  binary: (typeof BINARIES)[Name][number],
): string {
  const folder = folderOf(name);
  if (folder === undefined) throw new Error(`This machine lacks ${name}. ${ADVICE}`);
  return join(folder, binary);
}

/** One folder must hold all of a server's binaries, so that they are of one version. */
function folderOf(name: ServerName): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...(process.env.PATH ?? "").split(delimiter).filter(Boolean),
    ...versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, "bin")),
    "/usr/sbin",
  ];
  return folders.find((folder) => BINARIES[name].every((binary) => isExecutable(join(folder, binary))));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
