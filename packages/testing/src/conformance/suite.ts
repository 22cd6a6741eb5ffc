import { randomBytes } from "node:crypto";
import { errorMessage, KeelsonError } from "@keelson/contracts";

export interface ConformanceOptions<Backend> {
  /**
   * Opens a connection. Calls with the same `name` must reach the same data, and a new name must start
   * empty. A name is lower-case letters, digits and "_", so it can name a file, a schema or a key prefix.
   */
  open(name: string): Backend | Promise<Backend>;
  /** Removes the data under `name`, once the kit has closed its connections. */
  cleanUp?(name: string): unknown;
  /** For the property tests. The default is fixed, so that every run is the same. */
  seed?: number;
  /** For each check. Default 60000. */
  timeoutMs?: number;
}

export interface ConformanceReport {
  passed: string[];
  failed: { name: string; error: unknown }[];
  /** The checks of optional methods that the backend lacks. */
  skipped: string[];
}

/** The `test` function of Vitest, Jest, Mocha or `node:test`. */
export type TestFunction = (name: string, run: () => Promise<void>) => unknown;

export interface ConformanceSuite<Options> {
  /** Registers each check as a test. */
  (options: Options & { test: TestFunction }): void;
  /** Runs every check. If any fails, it rejects with an AggregateError that has the report as `report`. */
  (options: Options): Promise<ConformanceReport>;
}

export interface CheckContext<Backend, Options> {
  name: string;
  options: Options;
  seed: number;
  /** Another connection to the same data. */
  connect(): Promise<Backend>;
  /** Opens connections at once to data that none has opened before. */
  startTogether(count: number): Promise<Backend[]>;
}

/** Checks by name. Each starts on empty data, and throws if the backend breaks its contract. */
export type Checks<Backend, Options = unknown> = Record<
  string,
  (
    backend: Backend,
    context: CheckContext<Backend, Options>,
  ) => Promise<void> | Promise<"skipped" | undefined>
>;

const DEFAULT_SEED = 1;

export function defineSuite<Backend extends object, Options extends ConformanceOptions<Backend>>(
  subject: string,
  checksFor: (options: Options) => Checks<Backend, Options>,
): ConformanceSuite<Options> {
  function suite(options: Options & { test?: TestFunction }): Promise<ConformanceReport> | undefined {
    if (typeof options?.open !== "function") {
      throw new KeelsonError(
        "invalid_config",
        `Give an \`open\` function that returns the ${subject} to test.`,
      );
    }
    const checks = Object.entries(checksFor(options));
    const { test } = options;
    if (!test) return runAll(subject, checks, options);
    for (const [name, check] of checks) {
      // A declared parameter would be taken for a `done` callback by some runners.
      test(name, async (...runnerArguments: { skip?(note: string): void }[]) => {
        if (await runCheck(check, options)) runnerArguments[0]?.skip?.("The optional method is absent.");
      });
    }
    return undefined;
  }
  return suite as ConformanceSuite<Options>;
}

async function runAll<Backend extends object, Options extends ConformanceOptions<Backend>>(
  subject: string,
  checks: [string, Checks<Backend, Options>[string]][],
  options: Options,
): Promise<ConformanceReport> {
  const report: ConformanceReport = { passed: [], failed: [], skipped: [] };
  for (const [name, check] of checks) {
    try {
      report[(await runCheck(check, options)) ? "skipped" : "passed"].push(name);
    } catch (error) {
      report.failed.push({ name, error });
    }
  }
  const { failed } = report;
  if (failed.length === 0) return report;
  const lines = failed.map(
    ({ name, error }) => `\n- ${name}\n  ${errorMessage(error).replaceAll("\n", "\n  ")}`,
  );
  const message = `The ${subject} failed ${failed.length} of ${checks.length} checks:${lines.join("")}`;
  throw Object.assign(
    new AggregateError(
      failed.map(({ error }) => error),
      message,
    ),
    { report },
  );
}

/** Resolves to whether the check was skipped. */
async function runCheck<Backend extends { close?(): unknown }, Options extends ConformanceOptions<Backend>>(
  check: Checks<Backend, Options>[string],
  options: Options,
): Promise<boolean> {
  const { seed = DEFAULT_SEED, timeoutMs = 60_000 } = options;
  const name = `kit_${randomBytes(6).toString("hex")}`;
  const opened = new Set<Backend>();
  const names = new Set<string>();
  async function open(data: string): Promise<Backend> {
    names.add(data);
    const backend = await options.open(data);
    opened.add(backend);
    return backend;
  }
  const connect = (): Promise<Backend> => open(name);
  const startTogether = (count: number): Promise<Backend[]> =>
    Promise.all(Array.from({ length: count }, () => open(`${name}_new`)));
  async function tidyUp(): Promise<void> {
    await Promise.all([...opened].map((backend) => backend.close?.()));
    for (const data of names) await options.cleanUp?.(data);
  }

  const run = async (): Promise<unknown> =>
    check(await connect(), { name, options, seed, connect, startTogether });
  const outcome = await within(timeoutMs, "The check", run()).catch(async (error: unknown) => {
    // The check's own failure is the one to report.
    await within(timeoutMs, "close()", tidyUp()).catch(() => {});
    throw error;
  });
  await within(timeoutMs, "close()", tidyUp());
  return outcome === "skipped";
}

function within<Result>(timeoutMs: number, subject: string, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error(`${subject} did not finish in ${timeoutMs} ms.`)),
      timeoutMs,
    );
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
