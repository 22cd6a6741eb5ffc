import {
  errorMessage,
  isKeelsonError,
  KeelsonError,
  type MemoryCallOptions,
  type MemoryProvider,
  type MemoryWriteOptions,
  type Message,
  ownerOf,
} from "@keelson/contracts";
import { keepingOrgsApart } from "./keeping-orgs-apart.js";

interface MissedWrite {
  messages: Message[];
  options: MemoryWriteOptions;
}

/** One provider of a composite, with the writes that it missed and the others took. */
export class Tier {
  readonly provider: MemoryProvider;
  readonly name: string;
  readonly #missed = new Map<string, MissedWrite[]>();
  #missedCount = 0;

  constructor(provider: MemoryProvider, index: number) {
    this.provider = provider.keysByOrg ? provider : keepingOrgsApart(provider);
    const kind = provider.constructor?.name;
    this.name = `providers[${index}]${kind && kind !== "Object" ? ` (${kind})` : ""}`;
  }

  get missedCount(): number {
    return this.#missedCount;
  }

  /** The keys of the sessions that it is behind on. */
  laggingKeys(): string[] {
    return [...this.#missed.keys()];
  }

  lags(key: string): boolean {
    return this.#missed.has(key);
  }

  noteMissed(
    key: string,
    messages: readonly Message[],
    { signal, keys, ...options }: MemoryWriteOptions,
  ): void {
    this.#missed.set(key, [
      ...(this.#missed.get(key) ?? []),
      { messages: structuredClone([...messages]), options },
    ]);
    this.#missedCount++;
  }

  forgetMissed(key: string): void {
    this.#missedCount -= this.#missed.get(key)?.length ?? 0;
    this.#missed.delete(key);
  }

  /** Repeats the missed writes in order, but for those that it has by now. It throws at the first that fails again. */
  async catchUp(
    key: string,
    { keys }: MemoryCallOptions,
    isDelivered?: (messages: Message[]) => boolean,
  ): Promise<void> {
    const missed = this.#missed.get(key) ?? [];

    while (missed[0] && this.#missed.get(key) === missed) {
      const { messages, options } = missed[0];
      if (!isDelivered?.(messages))
        await this.provider.write(messages, { ...options, ...(keys && { keys }) });
      if (this.#missed.get(key) === missed) this.#missedCount--;
      missed.shift();
    }
    this.#missed.delete(key);
  }

  async isEmpty(session: MemoryCallOptions): Promise<boolean> {
    const { provider } = this;
    // A window may be empty though the session is not, so `read` is the last resort.
    if (provider.revision) return (await provider.revision(session)) === "";
    if (provider.entries)
      return (await provider.entries(session.sessionId, ownerOf(session))).every(
        ({ messages }) => !messages.length,
      );
    return (await provider.read({ ...session, limit: 1 })).length === 0;
  }
}

/** What went wrong with each tier during one operation. A tier that has failed is left alone for the rest of it. */
export class Failures {
  readonly #errors = new Map<Tier, unknown>();

  get size(): number {
    return this.#errors.size;
  }

  has(tier: Tier): boolean {
    return this.#errors.has(tier);
  }

  async attempt<Result>(tier: Tier, work: () => Promise<Result> | undefined): Promise<Result | undefined> {
    try {
      return this.has(tier) ? undefined : await work();
    } catch (error) {
      this.#errors.set(tier, error);
      return undefined;
    }
  }

  toError(action: string, outcome = ""): KeelsonError {
    const [cause] = this.#errors.values();
    const faults = [...this.#errors].map(
      ([tier, error]) => `${tier.name} failed to ${action}: ${errorMessage(error)}`,
    );
    const message = `[CompositeMemory] ${faults.join("; ")}${outcome && ` (${outcome})`}`;
    return new KeelsonError(isKeelsonError(cause) ? cause.code : "storage_unavailable", message, { cause });
  }
}
