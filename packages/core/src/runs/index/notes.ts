import { checkFormat, type OwnerScope, RUN_NOTES, type Storage } from "@keelson/contracts";

/** That a run is about to get the event with id `from`. */
export interface Note {
  runId: string;
  from: number;
  at: number;
}

const FORMAT = 1;

/** For each owner, a log of the runs that its index must look at. A note comes before its event, so it may say too much. */
export class Notes {
  readonly #storage: Storage;
  readonly #ttlMs: number | undefined;
  /** By key, the latest write. Its `notes` can be added to until it begins. */
  readonly #writes = new Map<string, { notes: Note[]; isOpen: boolean; last: Promise<number> }>();

  constructor(storage: Storage, ttlMs: number | undefined) {
    this.#storage = storage;
    this.#ttlMs = ttlMs;
  }

  /** Resolves to its position. Those that come during a write share the next, so that a busy owner's runs don't queue up. */
  async add(owner: OwnerScope, note: Note): Promise<number> {
    const key = RUN_NOTES.key(owner);
    let write = this.#writes.get(key);
    if (!write?.isOpen) {
      const append = async (): Promise<number> => {
        next.isOpen = false;
        try {
          const values = next.notes.map((one) => ({ v: FORMAT, ...one }));
          return await this.#storage.append(key, values, { ttlMs: this.#ttlMs });
        } finally {
          if (this.#writes.get(key) === next) this.#writes.delete(key);
        }
      };
      const next = {
        notes: [] as Note[],
        isOpen: true,
        last: Promise.resolve(write?.last).then(append, append),
      };
      this.#writes.set(key, next);
      write = next;
    }
    const count = write.notes.push(note);
    return (await write.last) - write.notes.length + count;
  }

  async read(owner: OwnerScope, limit: number): Promise<(Note & { position: number })[]> {
    const entries = await this.#storage.read(RUN_NOTES.key(owner), { limit });
    return entries.map(({ position, value }) => {
      const { runId, from, at } = checkFormat<Note & { v: number }>(value, FORMAT, "A note of a run");
      return { runId, from, at, position };
    });
  }

  trim(owner: OwnerScope, before: number): Promise<void> {
    return this.#storage.trim(RUN_NOTES.key(owner), before);
  }

  drop(owner: OwnerScope): Promise<void> {
    return this.#storage.drop(RUN_NOTES.key(owner));
  }
}
