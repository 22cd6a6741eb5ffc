import { randomUUID } from "node:crypto";
import { checkFormat, errorMessage, isKeelsonError, KeelsonError } from "@keelson/contracts";
import { FORMAT, type Kind, SHARDS, shardOf } from "./layout.js";
import { borrowedLink, type Link, OwnLink } from "./link.js";
import type { Settings } from "./options.js";
import { CLOCK, RECLAIM_BATCH, type Script, SWEEP } from "./scripts.js";

type Argument = string | number;
type Reply = [status: "ok" | "late" | "format", now: number | string, result: unknown];

const CLOCK_TRUSTED_MS = 60_000;

/** Runs scripts within a time limit, and turns whatever goes wrong into a coded error. */
export class Connection {
  readonly #settings: Settings;
  readonly #link: Link;
  readonly #calls = new Set<Promise<unknown>>();
  /** For each shard, as the nodes of a cluster may disagree: its time, and ours when we asked. */
  readonly #clocks = new Map<string, { theirs: number; ours: number }>();
  #sweeper: NodeJS.Timeout | undefined;
  #closed: Promise<void> | undefined;

  constructor(settings: Settings) {
    const { source } = settings;
    this.#settings = settings;
    this.#link = typeof source === "string" ? new OwnLink(source) : borrowedLink(source);
  }

  query<Result>(script: Script, kind: Kind, stored: string, ...args: Argument[]): Promise<Result> {
    const shard = shardOf(stored);
    const keys = [this.#key(shard, `${kind}:${stored}`)];
    return this.#call(() => this.#run<Result>(script, shard, keys, [stored, ...args]));
  }

  /** Runs one script over whole shards. On a cluster, that fails for more than one. */
  queryShards<Result>(script: Script, [first, ...others]: string[], ...args: Argument[]): Promise<Result> {
    const keys = others.map((shard) => this.#key(shard, "format"));
    return this.#call(() => this.#run<Result>(script, first as string, keys, args));
  }

  write(script: Script, kind: Kind, stored: string, ...args: Argument[]): Promise<number> {
    const shard = shardOf(stored);
    const keys = [this.#key(shard, `${kind}:${stored}`), this.#key(shard, `receipt:${randomUUID()}`)];
    const giveUpAt = Date.now() + this.#settings.timeoutMs;
    return this.#call(async () => {
      const deadline = giveUpAt + (await this.#clockOffset(shard));
      return Number(await this.#run(script, shard, keys, [stored, deadline, ...args]));
    });
  }

  close(): Promise<void> {
    clearTimeout(this.#sweeper);
    this.#closed ??= Promise.allSettled(this.#calls).then(() => this.#link.close());
    return this.#closed;
  }

  #key(shard: string, name: string): string {
    return `${this.#settings.keyPrefix}{${shard}}:${name}`;
  }

  #call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closed) return Promise.reject(unavailable("The Redis storage was closed"));
    if (!this.#sweeper) this.#scheduleSweep();
    const { timeoutMs } = this.#settings;
    let timer: NodeJS.Timeout;
    const call = new Promise<Result>((resolve, reject) => {
      timer = setTimeout(() => {
        const reason = this.#link.timedOut();
        reject(unavailable(`Redis did not answer in ${timeoutMs} ms`, reason));
      }, timeoutMs);
      work().then(resolve, (error) =>
        reject(isKeelsonError(error) ? error : unavailable("Redis failed", error)),
      );
    }).finally(() => {
      clearTimeout(timer);
      this.#calls.delete(call);
    });
    this.#calls.add(call);
    return call;
  }

  async #run<Result>(script: Script, shard: string, keys: string[], args: Argument[]): Promise<Result> {
    // A cluster puts off a script that names an absent key while the slot is being moved. Without one, a
    // script could see half of a shard, and take the other half for expired.
    const allKeys = [this.#key(shard, "format"), ...keys, this.#key(shard, "absent")];
    const rest = [...allKeys, ...args.map(String)];
    const ours = Date.now();
    const [status, now, result] = (await this.#link.send((client) =>
      client.evalsha(script.sha, allKeys.length, ...rest).catch((error: unknown) => {
        if (!errorMessage(error).startsWith("NOSCRIPT")) throw error;
        return client.eval(script.source, allKeys.length, ...rest);
      }),
    )) as Reply;
    // A reply that took longer than any call may is too vague to set a clock by.
    if (Date.now() - ours <= this.#settings.timeoutMs) this.#clocks.set(shard, { theirs: Number(now), ours });
    if (status === "late") throw unavailable("A write reached Redis after its time limit, and was refused");
    if (status === "ok") return result as Result;
    const subject = `The Redis data under ${JSON.stringify(this.#settings.keyPrefix)}`;
    return checkFormat({ v: Number(result) > FORMAT ? Number(result) : undefined }, FORMAT, subject) as never;
  }

  /** How far the shard's clock is ahead of ours. It errs by one reply's delay, and towards a later deadline. */
  async #clockOffset(shard: string): Promise<number> {
    const age = Date.now() - (this.#clocks.get(shard)?.ours ?? 0);
    if (age < 0 || age > CLOCK_TRUSTED_MS) await this.#run(CLOCK, shard, [], []);
    const clock = this.#clocks.get(shard);
    if (!clock) throw unavailable("Redis answered too late");
    return clock.theirs - clock.ours;
  }

  #scheduleSweep(): void {
    this.#sweeper = setTimeout(async () => {
      try {
        for (const shard of SHARDS) {
          while (Number(await this.queryShards(SWEEP, [shard])) === RECLAIM_BATCH);
        }
      } catch {
        // Calls report an outage, and the next sweep makes up for this one.
      }
      if (!this.#closed) this.#scheduleSweep();
    }, this.#settings.sweepIntervalMs).unref();
  }
}

function unavailable(message: string, reason?: unknown): KeelsonError {
  if (reason === undefined) return new KeelsonError("storage_unavailable", `${message}.`);
  // The driver's errors carry their command, and Redis may quote one. That of AUTH holds the password.
  const text = errorMessage(reason).replace(/, with args beginning with.*/s, "");
  const cause = Object.assign(new Error(text), { code: (reason as { code?: unknown }).code });
  return new KeelsonError("storage_unavailable", `${message}: ${text}`, { cause });
}
