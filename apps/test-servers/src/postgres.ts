import { randomUUID } from "node:crypto";
import { binaryPath } from "./binaries.js";
import { startServer, type TestServer } from "./server.js";

export interface PostgresOptions {
  /** Server settings. `fsync` is off unless it is given here, which only a power cut could reveal. */
  settings?: Record<string, string | number>;
}

/** `url` is that of the superuser, on the database `postgres`. */
export function startPostgres(options: PostgresOptions = {}): Promise<TestServer> {
  return start("postgres", options);
}

/** The same, from an installation that has the extension `vector`. */
export function startPgvector(options: PostgresOptions = {}): Promise<TestServer> {
  return start("pgvector", options);
}

async function start(name: "postgres" | "pgvector", { settings }: PostgresOptions): Promise<TestServer> {
  const password = randomUUID();
  const all = { listen_addresses: "127.0.0.1", unix_socket_directories: "", fsync: "off", ...settings };
  const flags = Object.entries(all).flatMap(([setting, value]) => ["-c", `${setting}=${value}`]);
  const postgres = binaryPath(name, "postgres");
  return startServer({
    name,
    prepare: (sandbox) =>
      sandbox.run(binaryPath(name, "initdb"), [
        "--pgdata=data",
        "--username=postgres",
        `--pwfile=${sandbox.write("password", password)}`,
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--locale=C",
        "--no-sync",
      ]),
    command: async (port) => [postgres, "-D", "data", "-p", String(port), ...flags],
    ready: /ready to accept connections/,
    signals: { clean: "SIGINT", crash: "SIGQUIT" },
    url: (port) => `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
  });
}

/** A transaction pooler in front of `postgres`, which its clients reach over three connections. */
export async function startPgBouncer(postgres: TestServer): Promise<TestServer> {
  const { username, password, pathname } = new URL(postgres.url);
  const pgbouncer = binaryPath("pgbouncer", "pgbouncer");
  return startServer({
    name: "pgbouncer",
    async command(port, sandbox): Promise<[string, string]> {
      const config = [
        "[databases]",
        `* = host=127.0.0.1 port=${postgres.port}`,
        "[pgbouncer]",
        "listen_addr = 127.0.0.1",
        `listen_port = ${port}`,
        "unix_socket_dir =",
        "auth_type = scram-sha-256",
        `auth_file = ${sandbox.write("users.txt", `"${username}" "${password}"\n`)}`,
        "pool_mode = transaction",
        "default_pool_size = 3",
        "server_login_retry = 0",
        // With these, a client that relies on the state of a session fails every time, and not by chance.
        "server_round_robin = 1",
        "server_reset_query_always = 1",
      ];
      return [pgbouncer, sandbox.write("pgbouncer.ini", `${config.join("\n")}\n`)];
    },
    ready: /process up/,
    signals: { clean: "SIGQUIT", crash: "SIGKILL" },
    url: (port) => `postgres://${username}:${password}@127.0.0.1:${port}${pathname}`,
  });
}
