import { setTimeout as sleep } from "node:timers/promises";
import {
  checkFormat,
  OPEN_RUNS,
  ownerOfSegment,
  paginate,
  type SessionRef,
  type Storage,
  type StoredRecord,
  splitStorageKey,
} from "@keelson/contracts";
import { ignoring } from "../../ignoring.js";

/** The part of a run that needs a process: from its start, or from a person's answer, until it ends or waits. */
export interface Attempt {
  runId: string;
  /** The id of the event that opens it. */
  from: number;
  /** Whether it takes a turn in the session, and so must wait for those before it. */
  ordered: boolean;
  /** When it was enqueued. */
  at: number;
}

/** One session's attempts, in the order in which they were accepted. */
export interface SessionQueue {
  session: SessionRef;
  attempts: readonly Attempt[];
  /** Of the record as it was read. Null if there is none. */
  version: string | null;
}

const FORMAT = 1;

export function isSameAttempt(one: Pick<Attempt, "runId" | "from">, other: Attempt): boolean {
  return one.runId === other.runId && one.from === other.from;
}

/** The attempts whose turn it is. */
export function dueIn({ attempts }: SessionQueue): Attempt[] {
  const first = attempts.find(({ ordered }) => ordered);
  return attempts.filter((attempt) => !attempt.ordered || attempt === first);
}

export function emptyQueue(session: SessionRef): SessionQueue {
  return { session, attempts: [], version: null };
}

/**
 * Where unfinished runs can be found without reading every log. An attempt is enqueued before its first event is
 * stored, and dequeued after its last, so a queue may say too much but never too little.
 */
export class SessionQueues {
  readonly #storage: Storage;
  /** By key, the latest change. They go one at a time, so that this process's runs keep their order. */
  readonly #changes = new Map<string, Promise<unknown>>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  enqueue(session: SessionRef, attempt: Attempt): Promise<SessionQueue> {
    // Most sessions have no other run going, which one write then both assumes and checks.
    return this.#change(emptyQueue(session), (attempts) =>
      attempts.some((other) => isSameAttempt(attempt, other))
        ? attempts.map((other) => (isSameAttempt(attempt, other) ? attempt : other))
        : [...attempts, attempt],
    );
  }

  /** An attempt that was enqueued again since `leaving` was read stays. */
  dequeue(queue: SessionQueue, leaving: readonly Attempt[]): Promise<SessionQueue> {
    return this.#change(queue, (attempts) =>
      attempts.filter(
        (attempt) => !leaving.some((gone) => isSameAttempt(gone, attempt) && gone.at >= attempt.at),
      ),
    );
  }

  async read(session: SessionRef): Promise<SessionQueue> {
    const record = await this.#storage.get(queueKey(session));
    return record ? decode(record) : emptyQueue(session);
  }

  async *all(onUnreadable: (error: unknown) => void): AsyncGenerator<SessionQueue> {
    for await (const record of paginate((page) => this.#storage.list(OPEN_RUNS.key(), page), 500)) {
      try {
        yield decode(record);
      } catch (error) {
        onUnreadable(error);
      }
    }
  }

  #change(assumed: SessionQueue, edit: (attempts: readonly Attempt[]) => Attempt[]): Promise<SessionQueue> {
    const key = queueKey(assumed.session);
    const change = async (): Promise<SessionQueue> => {
      for (let queue = assumed, conflicts = 0; ; queue = await this.read(queue.session)) {
        const changed = await this.#write(key, { ...queue, attempts: edit(queue.attempts) });
        if (changed) return changed;
        if (conflicts++ > 0) await sleep(Math.random() * Math.min(2 ** conflicts, 50));
      }
    };
    const result = this.#changes.get(key)?.then(change) ?? change();
    const forget = (): void => void (this.#changes.get(key) === settled && this.#changes.delete(key));
    const settled = result.then(forget, forget);
    this.#changes.set(key, settled);
    return result;
  }

  /** Resolves to nothing if the record is no longer at the queue's version. */
  async #write(key: string, queue: SessionQueue): Promise<SessionQueue | undefined> {
    const { session, attempts, version: ifVersion } = queue;
    if (attempts.length === 0) {
      const isGone = ifVersion === null || (await this.#storage.delete(key, { ifVersion }));
      return isGone ? { ...queue, version: null } : undefined;
    }
    // The key says whose it is. The ids are for a replica of an earlier release, which reads them from here.
    const value = { v: FORMAT, userId: session.userId, sessionId: session.sessionId, stints: attempts };
    const version = await this.#storage.put(key, value, { ifVersion }).catch(ignoring("conflict"));
    return version === undefined ? undefined : { ...queue, version };
  }
}

export function queueKey(session: SessionRef): string {
  return OPEN_RUNS.key(session, session.sessionId);
}

function decode({ key, value, version }: StoredRecord): SessionQueue {
  const { stints } = checkFormat<{ v: number; stints: Attempt[] }>(
    value,
    FORMAT,
    "A stored list of open runs",
  );
  const [, owner = "", sessionId = ""] = splitStorageKey(key);
  return { session: { ...ownerOfSegment(owner), sessionId }, attempts: stints, version };
}
