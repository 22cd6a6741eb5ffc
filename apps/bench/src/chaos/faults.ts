import { setTimeout as sleep } from "node:timers/promises";
import type { TestServer } from "@keelson/test-servers";
import type { Fault } from "./evidence.js";
import type { FaultKind, Scenario } from "./plan.js";
import type { Provider } from "./provider.js";
import { chance, pick } from "./random.js";
import type { Replica } from "./replica.js";

export interface Targets {
  replicas: readonly Replica[];
  postgres: TestServer;
  redis: TestServer;
  provider: Provider;
}

export const DEFAULT_AFTER_MS = 10_000;
const AIM_MS = 5000;
const POLL_MS = 10;

/** Strikes, and later mends. One replica is always left standing. */
export class Saboteur {
  readonly faults: Fault[] = [];
  readonly #scenario: Scenario;
  readonly #targets: Targets;
  readonly #mending = new Map<Replica | TestServer, Promise<void>>();
  #isStopped = false;

  constructor(scenario: Scenario, targets: Targets) {
    this.#scenario = scenario;
    this.#targets = targets;
  }

  async untilReady(): Promise<void> {
    while (this.#standing().length < 2) await Promise.race(this.#mending.values());
  }

  /** Resolves once the harm is done, and before it is mended. */
  async strike(kind: FaultKind): Promise<void> {
    const { seed, afterMs = DEFAULT_AFTER_MS } = this.#scenario;
    const share = chance(seed, "fault", this.faults.length);
    const longMs = afterMs * (1.6 + 0.4 * share) + 1000;
    if (kind === "redis" || kind === "postgres" || kind === "long postgres") {
      const database = this.#targets[kind === "redis" ? "redis" : "postgres"];
      await this.#mending.get(database);
      return this.#inflict(kind, database, async () => {
        await database.down({ crash: true });
        await sleep(kind === "long postgres" ? longMs : afterMs * 0.2 * share);
        await database.up();
      });
    }
    const replica = await this.#aim(share);
    this.#inflict(kind, replica, async () => {
      if (kind === "kill" || kind === "shutdown") {
        await replica.stop(kind === "kill" ? "SIGKILL" : "SIGTERM");
        return this.#restart(replica);
      }
      replica.signal("SIGSTOP");
      await sleep(kind === "pause" ? afterMs * 0.7 * share : longMs);
      replica.signal("SIGCONT");
    });
  }

  async mended(): Promise<void> {
    await Promise.all(this.#mending.values());
  }

  stop(): void {
    this.#isStopped = true;
  }

  #standing(): Replica[] {
    return this.#targets.replicas.filter((replica) => !this.#mending.has(replica));
  }

  /** To strike an idle replica would show nothing, so it waits for one that is about to make a payment. */
  async #aim(share: number): Promise<Replica> {
    for (const deadline = Date.now() + AIM_MS; Date.now() < deadline; await sleep(POLL_MS)) {
      const busy = this.#standing().filter(({ name }) => this.#targets.provider.paymentsOnTheWayTo(name) > 0);
      if (busy.length > 0) return pick(busy, share);
    }
    return pick(this.#standing(), share);
  }

  #inflict(kind: FaultKind, target: Replica | TestServer, harmAndMend: () => Promise<void>): void {
    const fault = {
      kind,
      replica: "name" in target ? target.name : undefined,
      at: Date.now(),
      endedAt: Infinity,
    };
    this.faults.push(fault);
    const mended = harmAndMend().then(() => {
      fault.endedAt = Date.now();
      this.#mending.delete(target);
    });
    // A failure stays in the map, for `mended` to throw.
    mended.catch(() => {});
    this.#mending.set(target, mended);
  }

  /** A server does not start while its database is down, so this tries again, as a process manager would. */
  async #restart(replica: Replica): Promise<void> {
    while (!this.#isStopped) {
      try {
        return await replica.start();
      } catch (error) {
        if (!String(error).includes("PostgreSQL failed")) throw error;
        await this.#mending.get(this.#targets.postgres);
      }
    }
  }
}
