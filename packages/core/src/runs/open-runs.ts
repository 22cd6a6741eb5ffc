import { setTimeout as sleep } from "node:timers/promises";
import { checkFormat, ownerSegment, paginate, type Storage, storageKey } from "@keelson/contracts";
import { ignoring } from "../ignoring.js";

/** A stretch of a run that needs a process: from its start, or from a person's answer, until it ends or waits. */
export interface Stint {
  runId: string;
  /** The id of the event that opens it. */
  from: number;
  /** Whether it takes a turn in the session, and so must wait for those before it. */
  ordered: boolean;
  /** When it joined its line. */
  at: number;
}

export interface SessionId {
  userId: string | undefined;
  sessionId: string;
}

/** One session's stints, in the order in which they were accepted. */
export interface Line extends SessionId {
  stints: readonly Stint[];
  /** Of the record as it was read. Null if there is none. */
  version: string | null;
}

const FORMAT = 1;
const FAMILY = "open-runs";

export function isSameStint(one: Pick<Stint, "runId" | "from">, other: Stint): boolean {
  return one.runId === other.runId && one.from === other.from;
}

/** The stints whose turn it is. */
export function dueIn({ stints }: Line): Stint[] {
  const first = stints.find(({ ordered }) => ordered);
  return stints.filter((stint) => !stint.ordered || stint === first);
}

/**
 * Where unfinished runs can be found without reading every log. A stint is listed before its first event is
 * stored, and taken off after its last, so the list may say too much but never too little.
 */
export class OpenRuns {
  readonly #storage: Storage;
  /** By key, the latest change. They go one at a time, so that this process's runs keep their order. */
  readonly #changes = new Map<string, Promise<unknown>>();

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  join(session: SessionId, stint: Stint): Promise<Line> {
    // Most sessions have no other run going, which one write then both assumes and checks.
    return this.#change({ ...session, stints: [], version: null }, (stints) =>
      stints.some((other) => isSameStint(stint, other))
        ? stints.map((other) => (isSameStint(stint, other) ? stint : other))
        : [...stints, stint],
    );
  }

  /** A stint that has joined again since `leaving` was read stays. */
  leave(line: Line, leaving: readonly Stint[]): Promise<Line> {
    return this.#change(line, (stints) =>
      stints.filter((stint) => !leaving.some((gone) => isSameStint(gone, stint) && gone.at >= stint.at)),
    );
  }

  async read(session: SessionId): Promise<Line> {
    const record = await this.#storage.get(keyOf(session));
    return record ? decode(record) : { ...session, stints: [], version: null };
  }

  async *all(onUnreadable: (error: unknown) => void): AsyncGenerator<Line> {
    for await (const record of paginate((page) => this.#storage.list(storageKey(FAMILY), page), 500)) {
      try {
        yield decode(record);
      } catch (error) {
        onUnreadable(error);
      }
    }
  }

  #change(assumed: Line, edit: (stints: readonly Stint[]) => Stint[]): Promise<Line> {
    const key = keyOf(assumed);
    const change = async (): Promise<Line> => {
      for (let line = assumed, conflicts = 0; ; line = await this.read(line)) {
        const changed = await this.#write(key, { ...line, stints: edit(line.stints) });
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

  /** Resolves to nothing if the record is no longer at the line's version. */
  async #write(key: string, line: Line): Promise<Line | undefined> {
    const { userId, sessionId, stints, version: ifVersion } = line;
    if (stints.length === 0) {
      const isGone = ifVersion === null || (await this.#storage.delete(key, { ifVersion }));
      return isGone ? { ...line, version: null } : undefined;
    }
    const value = { v: FORMAT, userId, sessionId, stints };
    const version = await this.#storage.put(key, value, { ifVersion }).catch(ignoring("conflict"));
    return version === undefined ? undefined : { ...line, version };
  }
}

export function keyOf({ userId, sessionId }: SessionId): string {
  return storageKey(FAMILY, ownerSegment(userId), sessionId);
}

function decode({ value, version }: { value: unknown; version: string }): Line {
  const { userId, sessionId, stints } = checkFormat<Line & { v: number }>(
    value,
    FORMAT,
    "A stored list of open runs",
  );
  return { userId, sessionId, stints, version };
}
