import { setTimeout as sleep } from "node:timers/promises";
import { checkCounts, errorMessage, type JobQueue, type Json, KeelsonError } from "@keelson/contracts";
import { type JobsOptions, Queue, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { Connections, unavailable } from "./connections.js";

export interface RedisQueueOptions {
  /** `redis://[user:password@]host[:port][/database]`, or `rediss://…` for TLS. */
  url: string;
  /** Begins every key. Deployments that share a Redis each need their own. "keelson-queue" by default. */
  prefix?: string;
  /** How many jobs of a kind this process does at once. 200 by default. With 0 it only adds jobs. */
  concurrency?: number;
  /** While this many are waiting, `checkRoom` refuses. 10,000 by default. */
  maxWaiting?: number;
  /**
   * How long after its process dies a job counts as stalled. 7 s by default, so that it has been delivered again by the
   * time that `Runs` may take its run over.
   */
  lockMs?: number;
  /** Hears once of each outage of Redis. By default it goes to the console. */
  onError?(error: KeelsonError): void;
}

export interface JobCounts {
  waiting: number;
  active: number;
  /** Waiting to be tried again. */
  delayed: number;
}

const CALL_TIMEOUT_MS = 2000;
const ROOM_CHECK_MS = 250;
const CLOSING_MS = 2000;

// A job that ends in any way is removed, so that its id is free when the storage shows that it is needed again.
const JOB_OPTIONS: JobsOptions = {
  attempts: 5,
  backoff: { type: "exponential", delay: 250, jitter: 0.5 },
  removeOnComplete: true,
  removeOnFail: true,
};

/**
 * A JobQueue on BullMQ. Give one to `Runs`, and to each `memory` that should learn in the background.
 *
 * @example
 * const runs = new Runs({ storage, queue: new RedisQueue({ url: "redis://localhost:6379" }) });
 */
export class RedisQueue implements JobQueue {
  /** Its commands fail at once during an outage. Others, such as rate limits, may use it too. */
  readonly client: Redis;
  readonly #settings: Required<Omit<RedisQueueOptions, "url" | "onError">>;
  readonly #connections: Connections;
  readonly #firstAttempt: Promise<unknown>;
  readonly #queues = new Map<string, Queue>();
  readonly #workers = new Set<Worker>();
  readonly #waiting = new Map<string, { count: number; at: number }>();

  constructor(options: RedisQueueOptions) {
    const {
      url,
      prefix = "keelson-queue",
      concurrency = 200,
      maxWaiting = 10_000,
      lockMs = 7000,
    } = { ...options };
    checkCounts("RedisQueue", {
      concurrency: concurrency === 0 ? undefined : concurrency,
      maxWaiting,
      lockMs,
    });
    this.#settings = { prefix, concurrency, maxWaiting, lockMs };
    this.#connections = new Connections(
      url,
      options.onError ?? ((error): void => console.error(error.message)),
    );
    this.client = this.#connections.open({ waits: false });
    this.#firstAttempt = new Promise((resolve) => this.client.once("ready", resolve).once("close", resolve));
  }

  get prefix(): string {
    return this.#settings.prefix;
  }

  async add(kind: string, id: string, data: Json): Promise<void> {
    await this.#call(() => this.#queueOf(kind).add(kind, data, { jobId: id }));
  }

  process(
    kind: string,
    handler: (data: Json) => Promise<void>,
    limits: { concurrency?: number } = {},
  ): () => void {
    const { prefix, concurrency, lockMs } = this.#settings;
    if (concurrency === 0) return (): void => {};
    const worker = new Worker<Json>(kind, (job) => handler(job.data).catch(withoutDetails), {
      connection: this.connect(),
      prefix,
      concurrency: Math.min(concurrency, limits.concurrency ?? Infinity),
      lockDuration: lockMs,
      stalledInterval: Math.ceil(lockMs / 10),
      // The run's own log counts its crashes, and knows whether it got anything done between them.
      maxStalledCount: 1000,
      runRetryDelay: 1000,
      // In seconds. A paused process swallows the signal that a job has come, and the others then look by themselves.
      drainDelay: 1,
    });
    // Connections report their own errors. The rest are lost locks, after which the storage decides whose work counts.
    worker.on("error", () => {});
    this.#workers.add(worker);
    return (): void => void worker.close().catch(() => {});
  }

  async checkRoom(kind: string): Promise<void> {
    const { maxWaiting } = this.#settings;
    const known = this.#waiting.get(kind) ?? { count: 0, at: 0 };
    this.#waiting.set(kind, known);
    if (Date.now() - known.at > ROOM_CHECK_MS) {
      known.at = Date.now();
      known.count = await this.#call(() => this.#queueOf(kind).getWaitingCount()).catch(() => 0);
    }
    if (known.count < maxWaiting) return;
    throw new KeelsonError(
      "overloaded",
      `The limit of ${maxWaiting} ${kind} waiting in the queue is reached. Try again shortly.`,
    );
  }

  async counts(kind: string): Promise<JobCounts> {
    const found = await this.#call(() => this.#queueOf(kind).getJobCounts("waiting", "active", "delayed"));
    const { waiting = 0, active = 0, delayed = 0 } = found;
    return { waiting, active, delayed };
  }

  /** Rejects, with the reason, if Redis does not answer. */
  async checkReady(): Promise<void> {
    await this.#call(() => this.client.ping());
  }

  /** Another connection, whose commands wait out an outage. It is closed with the queue. */
  connect(): Redis {
    return this.#connections.open({ waits: true });
  }

  /** Gives the jobs in hand a moment to end. Any that have not are delivered again when their locks lapse. */
  async close(): Promise<void> {
    const closed = Promise.allSettled(
      [...this.#workers, ...this.#queues.values()].map((part) => part.close()),
    );
    await Promise.race([closed, sleep(CLOSING_MS, undefined, { ref: false })]);
    this.#connections.close();
  }

  #queueOf(kind: string): Queue {
    const known = this.#queues.get(kind);
    if (known) return known;
    const queue = new Queue(kind, {
      connection: this.client,
      prefix: this.#settings.prefix,
      defaultJobOptions: JOB_OPTIONS,
      // No one reads the events.
      streams: { events: { maxLen: 100 } },
    });
    this.#queues.set(
      kind,
      queue.on("error", () => {}),
    );
    return queue;
  }

  /** No caller waits long for Redis, since the storage has all that is needed to try again. */
  async #call<Result>(command: () => Promise<Result>): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const tooLate = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error("it did not answer in time.")), CALL_TIMEOUT_MS);
    });
    const answer = async (): Promise<Result> => {
      await this.#firstAttempt;
      if (this.client.status !== "ready") throw new Error("there is no connection.");
      return command();
    };
    try {
      const result = await Promise.race([answer(), tooLate]);
      this.#connections.recovered();
      return result;
    } catch (error) {
      // A queue that was set up during an outage stays broken.
      for (const queue of this.#queues.values()) void queue.close().catch(() => {});
      this.#queues.clear();
      this.#connections.report(error);
      throw unavailable(errorMessage(error));
    } finally {
      clearTimeout(timer);
    }
  }
}

/** BullMQ would store the message and the stack, which may quote a user's data, in Redis. */
function withoutDetails(): never {
  throw Object.assign(new Error("The job failed."), { stack: "" });
}
