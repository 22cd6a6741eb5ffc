import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startPostgres, startRedis } from "@keelson/test-servers";
import { Api } from "./api.js";
import { Client } from "./client.js";
import { configOf } from "./config.js";
import type { Evidence } from "./evidence.js";
import { DEFAULT_AFTER_MS, Saboteur } from "./faults.js";
import { startLedger } from "./ledger.js";
import { planFaults, planSessions, type Scenario } from "./plan.js";
import { type Provider, startProvider } from "./provider.js";
import { Replica } from "./replica.js";

const REPLICAS = ["one", "two", "three"];
const READERS = 8;
// A slow machine then takes longer, and does not pile up work that would measure only its slowness.
const MAX_UNFINISHED = 50;

/** Sets up a deployment, plays the scenario on it, and takes it down again. */
export async function drive(scenario: Scenario): Promise<Evidence> {
  const { seed } = scenario;
  const surprises: string[] = [];
  const onSurprise = (description: string): void => void surprises.push(description);
  const [folder, postgres, redis, provider, ledger] = await Promise.all([
    mkdtemp(join(tmpdir(), "keelson-chaos-")),
    startPostgres(),
    // The worst case: each restart loses every job.
    startRedis({ settings: { appendonly: "no" } }),
    startProvider(seed),
    startLedger(seed),
  ]);
  const configPath = join(folder, "keelson.json");
  const replicas = REPLICAS.map((name) => new Replica({ name, configPath, onCrash: onSurprise }));
  const saboteur = new Saboteur(scenario, { replicas, postgres, redis, provider });
  try {
    const addresses = {
      postgres: postgres.url,
      redis: redis.url,
      provider: provider.baseURL,
      ledger: ledger.url,
    };
    await writeFile(configPath, JSON.stringify(configOf(scenario, addresses)));
    await Promise.all(replicas.map((replica) => replica.start()));

    const signal = AbortSignal.timeout(scenario.limitMs);
    const clients = planSessions(scenario).map(
      (session) =>
        new Client(session, {
          seed,
          onSurprise,
          api: new Api({ seed, user: session.user, replicas, signal }),
        }),
    );
    await play(scenario, clients, saboteur, signal);
    await untilQuiet(provider, 1.5 * (scenario.afterMs ?? DEFAULT_AFTER_MS));
    const uncollected = clients.values();
    const collect = async (): Promise<void> => {
      for (const client of uncollected) await client.collect().catch(unlessOutOfTime(signal));
    };
    await Promise.all(Array.from({ length: READERS }, collect));
    return {
      sessions: clients.map(({ record }) => record),
      modelCalls: provider.calls,
      refusals: provider.refusals(),
      executions: ledger.executions,
      faults: saboteur.faults,
      surprises,
    };
  } finally {
    saboteur.stop();
    await Promise.all(replicas.map((replica) => replica.stop()));
    ledger.close();
    await Promise.all([postgres.stop(), redis.stop(), provider.close(), rm(folder, { recursive: true })]);
  }
}

/** The sessions begin evenly between the faults, so that each fault finds work in progress. */
async function play(
  scenario: Scenario,
  clients: readonly Client[],
  saboteur: Saboteur,
  signal: AbortSignal,
): Promise<void> {
  const faults = planFaults(scenario);
  const playing: Promise<void>[] = [];
  for (const [index, kind] of faults.entries()) {
    while (!signal.aborted && clients.reduce((sum, { waitingFor }) => sum + waitingFor, 0) > MAX_UNFINISHED)
      await sleep(100);
    await (scenario.isOneAtATime ? saboteur.mended() : saboteur.untilReady());
    const wave = clients.slice(playing.length, Math.round(((index + 1) * clients.length) / faults.length));
    for (const client of wave) {
      playing.push(client.play().catch(unlessOutOfTime(signal)));
      await sleep(scenario.gapMs / wave.length);
    }
    await saboteur.strike(kind);
  }
  await Promise.all([...playing, saboteur.mended()]);
}

/** What the time limit cuts short is for the checker to find. */
function unlessOutOfTime(signal: AbortSignal): (error: unknown) => void {
  return (error): void => {
    if (!signal.aborted) throw error;
  };
}

async function untilQuiet({ calls }: Provider, quietMs: number): Promise<void> {
  for (let seen = -1; seen < calls.length; await sleep(quietMs)) seen = calls.length;
}
