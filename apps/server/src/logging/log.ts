import { inspect } from "node:util";
import { isKeelsonError } from "@keelson/contracts";
import { type Logger, pino } from "pino";
import type { Config } from "../config/resolve.js";
import { readable } from "./readable.js";
import { secretRemover } from "./secrets.js";

/** Give it flat fields only: a secret inside an object would not be found. */
export type Log = Pick<Logger, "debug" | "info" | "warn" | "error">;

export interface LogStream {
  write(line: string): unknown;
  readonly isTTY?: boolean;
  readonly writableLength?: number;
}

const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

export function createLog(config: Config, stream: LogStream = process.stderr): Log {
  const { level = "info", format = stream.isTTY ? "pretty" : "json" } = config.logging ?? {};
  const withoutSecrets = secretRemover(config, process.env);
  const clean = (value: unknown): unknown => (typeof value === "string" ? withoutSecrets(value) : value);
  let dropped = 0;

  // A reader that has stalled must neither block the server nor fill its memory.
  const write = (line: string): void => {
    if ((stream.writableLength ?? 0) > MAX_BACKLOG_BYTES) return void dropped++;
    stream.write(format === "json" ? line : readable(JSON.parse(line)));
    const lost = dropped;
    dropped = 0;
    if (lost > 0) log.warn({ lines: lost }, "Log lines were dropped, as no one was reading them");
  };
  const log = pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { msg: clean },
      formatters: {
        level: (label): object => ({ level: label }),
        log: (fields): Record<string, unknown> =>
          Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, clean(value)])),
      },
    },
    { write },
  );
  return log;
}

/** What may be logged of an error. */
export function errorFields(error: unknown): { code: string; error: string } {
  if (!isKeelsonError(error)) return { code: "internal", error: inspect(error) };
  // The cause of a coded error comes from a driver or an SDK, and could hold a credential. A step's is the app's own.
  const cause = error.code === "step_failed" && error.cause ? `\n${inspect(error.cause)}` : "";
  return { code: error.code, error: error.message + cause };
}
