import { percentile } from "../percentile.js";
import { check, type Violation } from "./checker.js";
import { drive } from "./drive.js";
import type { Evidence } from "./evidence.js";
import { recoveriesIn } from "./recoveries.js";
import { BROKEN, FULL, SINGLE_FAULTS } from "./scenarios.js";

const RECOVERY_TARGET_MS = 15_000;
const EXAMPLES = 3;

/** CHAOS_SEED chooses other runs and faults. */
export async function benchChaos(): Promise<boolean> {
  const seed = Number(process.env.CHAOS_SEED ?? FULL.seed);
  console.log(`\nChaos, seed ${seed}: ${FULL.runs} runs on three replicas. It takes about ten minutes.`);
  const evidence = await drive({ ...FULL, seed });
  describe(evidence);
  const violations = check(evidence);
  report(violations);
  reportRecoveries(evidence);

  console.log(`\nOne fault at a time, in ${SINGLE_FAULTS.runs} runs: each take-over must begin within 15 s.`);
  const calmer = await drive({ ...SINGLE_FAULTS, seed });
  const more = check(calmer);
  report(more);
  const isQuick = reportRecoveries(calmer) === 0;

  let isNoticed = true;
  for (const { scenario, breaks } of BROKEN) {
    console.log(`\nWithout ${scenario.without}, in ${scenario.runs} runs, the checker must object.`);
    const found = check(await drive({ ...scenario, seed }));
    report(found);
    isNoticed &&= found.some(({ rule }) => breaks.includes(rule));
  }
  return violations.length + more.length === 0 && isQuick && isNoticed;
}

function describe({ sessions, faults, modelCalls, executions }: Evidence): void {
  const runs = sessions.flatMap(({ runs }) => runs);
  const events = runs.flatMap(({ streamed }) => streamed);
  const unknown = events.filter((event) => /outcome is unknown/.test(JSON.stringify(event)));
  const waits = events.filter(({ type }) => type === "run.suspended");
  console.log(`Faults: ${tally(faults.map(({ kind }) => kind))}`);
  console.log(
    `Runs, in ${sessions.length} sessions: ${tally(runs.map(({ final }) => final?.status ?? "unread"))}`,
  );
  console.log(
    `Waits: ${tally(waits.map(({ missingKeys }) => (missingKeys ? "for a key" : "for approval")))}`,
  );
  console.log(`Model calls: ${tally(modelCalls.map(({ fault }) => fault ?? "sound"))}`);
  console.log(
    `Tool executions: ${tally(executions.map(({ tool }) => tool))}; ${unknown.length} unknown outcomes`,
  );
  const resumed = runs.reduce((sum, { connections }) => sum + connections, 0);
  console.log(`Streams: ${events.length} events, ${resumed} reconnections`);
}

function report(violations: readonly Violation[]): void {
  console.log(`Violations: ${tally(violations.map(({ rule }) => rule)) || "none"}`);
  for (const rule of new Set(violations.map(({ rule }) => rule))) {
    for (const { detail } of violations.filter((found) => found.rule === rule).slice(0, EXAMPLES))
      console.log(`  ${rule}: ${detail}`);
  }
}

/** Gives how many were late. */
function reportRecoveries(evidence: Evidence): number {
  const times = recoveriesIn(evidence);
  const [median, p95, longest] = [percentile(times, 0.5), percentile(times, 0.95), Math.max(...times)].map(
    (ms) => `${(ms / 1000).toFixed(1)} s`,
  );
  const late = times.filter((ms) => ms > RECOVERY_TARGET_MS).length;
  console.log(
    `Take-overs: ${times.length}, median ${median}, p95 ${p95}, longest ${longest}, ${late} over 15 s`,
  );
  return late;
}

function tally(items: readonly string[]): string {
  return [...new Set(items)]
    .sort()
    .map((item) => `${item} ${items.filter((other) => other === item).length}`)
    .join(", ");
}
