import { checkFormat, SCRATCHPADS, type Storage } from "@keelson/contracts";
import { scratchpadText } from "../protocol/json.js";
import type { NASOutput, ScratchpadState } from "../protocol/types.js";
import { report } from "../report.js";
import { type Identity, type IdentityConfig, identityOf } from "./identity.js";
import { ScratchpadCache } from "./scratchpad-cache.js";

export interface ScratchpadSwitch {
  /** The default is true. */
  useScratchpad?: boolean;
  /** The same as `useScratchpad`. */
  useScratchPad?: boolean;
}

export interface ScratchpadConfig extends IdentityConfig, ScratchpadSwitch {}

interface Shared {
  cache: ScratchpadCache;
  /** Each key's newest write that has not finished. It never rejects. */
  writes: Map<string, Promise<void>>;
}

const FORMAT = 1;
const IN_PROCESS = {};
const sharedByStorage = new WeakMap<object, Shared>();

export function usesScratchpad({ useScratchpad, useScratchPad }: ScratchpadSwitch): boolean {
  return Boolean(useScratchpad ?? useScratchPad ?? true);
}

export function scratchpadKey({ clientId, orgId, agentId }: Identity): string {
  return SCRATCHPADS.key({ userId: clientId, orgId }, agentId);
}

/** A model's notes from one turn to the next. Instances with the same ids and storage share them. */
export class Scratchpad {
  readonly #key: string;
  readonly #isEnabled: boolean;
  readonly #storage: Storage | undefined;
  readonly #shared: Shared;

  constructor(config: ScratchpadConfig = {}) {
    this.#key = scratchpadKey(identityOf(config));
    this.#isEnabled = usesScratchpad(config);
    this.#storage = config.storage;
    const owner = config.storage ?? IN_PROCESS;
    this.#shared = sharedByStorage.get(owner) ?? { cache: new ScratchpadCache(), writes: new Map() };
    sharedByStorage.set(owner, this.#shared);
  }

  /** The notes as this process knows them, or null if the scratchpad is off. */
  build(): ScratchpadState | null {
    return this.#isEnabled ? { active: true, content: this.#shared.cache.get(this.#key) } : null;
  }

  /** Reads the storage, if there is one, and resolves to what `build` then gives. */
  async load(): Promise<ScratchpadState | null> {
    if (!this.#isEnabled || !this.#storage) return this.build();
    const { cache, writes } = this.#shared;
    await writes.get(this.#key);
    const known = cache.get(this.#key);
    const record = await this.#storage.get(this.#key);
    const stored =
      record && checkFormat<{ v: number; content: string }>(record.value, FORMAT, "A scratchpad");
    // A save that came during the read is newer than what was read.
    if (!writes.has(this.#key) && cache.get(this.#key) === known) cache.set(this.#key, stored?.content ?? "");
    return this.build();
  }

  /** Replaces the notes at once. Await it to know that the storage has them too. */
  save(scratchpad: NASOutput["scratchpad"] | undefined): Promise<void> {
    if (!this.#isEnabled) return Promise.resolve();
    const content = scratchpadText(scratchpad);
    const { cache, writes } = this.#shared;
    const key = this.#key;
    const storage = this.#storage;
    cache.set(key, content);
    if (!storage) return Promise.resolve();

    const write = Promise.resolve(writes.get(key)).then(async () => {
      await (content ? storage.put(key, { v: FORMAT, content }) : storage.delete(key));
    });
    // Callers need not await a save, so its failure must be heard without ending the process.
    const settled: Promise<void> = write
      .catch((error: unknown) => report(undefined, "A scratchpad was not stored", error))
      .then(() => {
        if (writes.get(key) === settled) writes.delete(key);
      });
    writes.set(key, settled);
    return write;
  }
}
