import { setTimeout as sleep } from "node:timers/promises";
import {
  isKeelsonError,
  KeelsonError,
  type Model,
  ModelError,
  ownerOf,
  ownerSegment,
  type ProviderKeys,
  textOf,
  type UserRef,
} from "@keelson/contracts";
import { originOf, type SessionEntry, SessionLog } from "../../history/session-log.js";
import { mutexOf } from "../../locks/keyed-mutex.js";
import type { Background } from "../background.js";
import { type Draft, ItemWriter, type Stores } from "../items/item-writer.js";
import {
  checkDetails,
  identityOf,
  type MemoryItem,
  type MemoryKind,
  type MemorySource,
} from "../items/memory-item.js";
import type { Recall } from "../recall/recall.js";
import type { UserIndex } from "../user-index/user-index.js";
import { extractionPrompt, knownId } from "./prompt.js";
import { type Answer, type Entry, type ExtractionSchema, extractionSchema } from "./schema.js";

export interface ExtractionJob extends UserRef {
  sessionId: string;
  /** The feed's epoch when the turn began. */
  epoch: string;
  /** The turn's entry, which is read again so that a waiting job holds none of its text. */
  turn: Pick<SessionEntry, "position" | "id">;
  keys: ProviderKeys | undefined;
}

export interface ExtractorOptions {
  model: Model;
  kinds: readonly MemoryKind[];
  stores: Stores;
  recall: Recall;
  background: Background;
}

const PAUSES_MS = [250, 2000];
const RELATED = 40;
// "I moved to Berlin" shares no word with "User lives in Paris", so the newest memories are shown as well.
const MAX_KNOWN = 120;
const MAX_ENTRIES = 100;

/** Learns from a finished turn, with one structured call for all the kinds of memory that are on. */
export class Extractor {
  readonly #options: ExtractorOptions;
  readonly #schema: ExtractionSchema;

  constructor(options: ExtractorOptions) {
    this.#options = options;
    this.#schema = extractionSchema(options.kinds);
  }

  /** Safe to repeat, since duplicates merge. */
  run(job: ExtractionJob): Promise<void> {
    // Every manager on the storage waits its turn, so that a later extraction sees what an earlier one learnt.
    return mutexOf(this.#options.stores.storage).run(`extraction ${ownerSegment(job)}`, () =>
      this.#withRetries(job),
    );
  }

  async #withRetries(job: ExtractionJob): Promise<void> {
    for (const pause of PAUSES_MS) {
      try {
        return await this.#attempt(job);
      } catch (error) {
        if (error instanceof ModelError && !error.retryable) throw error;
        await sleep(pause);
      }
    }
    await this.#attempt(job);
  }

  async #attempt(job: ExtractionJob): Promise<void> {
    const { model, stores, background } = this.#options;
    const { sessionId, epoch, turn, keys } = job;
    const user = ownerOf(job);
    const log = new SessionLog(stores.storage, job);
    const entry = await log.at(turn.position);
    const index = await stores.indexes.get(user);
    if (entry?.id !== turn.id || index?.mark.epoch !== epoch) return;

    const known = await this.#known(index, entry, keys);
    const before = turn.position > 1 ? (await log.at(turn.position - 1))?.messages.at(-1) : undefined;
    const messages = extractionPrompt(this.#schema.guide, {
      known,
      before,
      messages: entry.messages,
      at: entry.at,
    });
    const { text, usage } = await model.generate({ messages, output: this.#schema.json, keys });
    background.spent(usage, { task: "extraction", ...user, sessionId });

    const { entries, confirmed } = this.#read(text);
    const idOf = (alias: string): string[] =>
      known.filter((_item, index) => knownId(index) === alias).map(({ id }) => id);
    const drafts = entries
      .slice(0, MAX_ENTRIES)
      .flatMap((fields) => toDraft(fields, sourcesOf(fields, entry, sessionId), idOf));
    const confirmations = confirmed
      .slice(0, MAX_ENTRIES)
      .flatMap((fields) =>
        idOf(fields.id).map((id) => ({ id, sources: sourcesOf(fields, entry, sessionId) })),
      );
    // The session may have been deleted while the model was working.
    if (drafts.length + confirmations.length === 0 || (await log.at(turn.position))?.id !== turn.id) return;
    const { documents } = (await stores.indexes.get(user)) ?? index;
    // So may a memory, or it may have been corrected, and then its old words must not come back.
    const withdrawn = known.filter((item) => documents.idOf(identityOf(item)) === undefined);
    const fresh = drafts.filter(
      ({ details }) => !withdrawn.some((item) => identityOf(item) === identityOf(details)),
    );
    await new ItemWriter(stores, user).save(fresh, { epoch, confirmed: confirmations, at: entry.at });
  }

  async #known(
    index: UserIndex,
    { messages }: SessionEntry,
    keys: ProviderKeys | undefined,
  ): Promise<MemoryItem[]> {
    const { kinds, recall } = this.#options;
    const newest = kinds.flatMap((kind) => index.documents.current(kind).slice(0, MAX_KNOWN + 1));
    if (newest.length <= MAX_KNOWN) return newest;

    const said = messages
      .filter(({ role }) => role === "user")
      .map(({ content }) => textOf(content))
      .join("\n");
    const filter = ({ item }: { item?: MemoryItem }): boolean =>
      item !== undefined && kinds.includes(item.kind);
    const [hits = []] = await recall.run(index, said, [{ topK: RELATED, filter }], { keys });
    const isAboutUser = ({ kind }: MemoryItem): number => Number(kind === "profile" || kind === "fact");
    newest.sort((a, b) => isAboutUser(b) - isAboutUser(a) || b.updatedAt - a.updatedAt);
    return [...new Set([...hits.flatMap(({ doc }) => doc.item ?? []), ...newest])].slice(0, MAX_KNOWN);
  }

  #read(text: string): Answer {
    try {
      const answer = this.#schema.read(JSON.parse(text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1)));
      if (answer) return answer;
    } catch {
      // The parser's message would quote the user's data into a log.
    }
    throw new KeelsonError(
      "invalid_output",
      `Model "${this.#options.model.modelId}" did not answer with a JSON object.`,
    );
  }
}

/** Nothing for an entry that is empty or overlong, which must not cost the others their place. */
function toDraft(fields: Entry, sources: MemorySource[], idOf: (alias: string) => string[]): Draft[] {
  try {
    return [{ details: checkDetails(fields), sources, replaces: fields.replaces?.flatMap(idOf) ?? [] }];
  } catch (error) {
    if (isKeelsonError(error, "invalid_input")) return [];
    throw error;
  }
}

/** The messages that the model named or, if it named none that exists, the one that opens the turn. */
function sourcesOf({ messages: numbers }: Entry, entry: SessionEntry, sessionId: string): MemorySource[] {
  const indexes = numbers.map((number) => number - 1).filter((index) => entry.messages[index]);
  return (indexes.length > 0 ? indexes : [0]).map((index) => ({
    sessionId,
    messageId: originOf(entry, index).id,
  }));
}
