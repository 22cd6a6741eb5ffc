import {
  checkFormat,
  KeelsonError,
  type OwnerScope,
  paginate,
  SESSION_TITLES,
  type SessionRef,
  type StoredRecord,
  splitStorageKey,
} from "@keelson/contracts";
import { StoredSessions } from "@keelson/memory";
import { ignoring } from "../ignoring.js";
import type { Registry } from "../registry.js";
import { expiryAt, lastExpiry } from "../runs/index/tree.js";
import type { RunStore } from "../runs/log/run-log.js";
import { findHistory, historiesOf, storageOf } from "./histories.js";

const FORMAT = 1;
const MAX_LENGTH = 200;

/** `title` on one line, if it is fit to be one. */
export function checkTitle(title: unknown): string {
  const line = typeof title === "string" ? title.replace(/[\s\p{Cc}]+/gu, " ").trim() : "";
  const isVisible = /[^ \p{Default_Ignorable_Code_Point}]/u.test(line);
  if (isVisible && line.length <= 2 * MAX_LENGTH && [...line].length <= MAX_LENGTH) return line;
  throw new KeelsonError("invalid_input", `title must be a text of 1 to ${MAX_LENGTH} characters.`);
}

/** The titles that people have given their sessions. Unlike the index, they cannot be made again. */
export class Titles {
  readonly #store: RunStore;
  readonly #registry: Registry;

  constructor(store: RunStore, registry: Registry) {
    this.#store = store;
    this.#registry = registry;
  }

  async get(session: SessionRef): Promise<string | undefined> {
    const record = await this.#store.storage.get(keyOf(session));
    return record && decode(record);
  }

  /** By session id. */
  async all(owner: OwnerScope): Promise<Map<string, string>> {
    const titles = new Map<string, string>();
    const prefix = SESSION_TITLES.key(owner);
    for await (const record of paginate((page) => this.#store.storage.list(prefix, page), 1000))
      titles.set(splitStorageKey(record.key).at(-1) ?? "", decode(record));
    return titles;
  }

  async set(session: SessionRef, title: string, ifVersion?: string): Promise<void> {
    const expiry = expiryAt(await this.#expiryOf(session));
    await this.#store.storage.put(keyOf(session), { v: FORMAT, title }, { ...expiry, ifVersion });
  }

  /** Has a title last as long as its session now will. */
  async renew(session: SessionRef): Promise<void> {
    const record = await this.#store.storage.get(keyOf(session));
    if (record?.expiresAt)
      await this.set(session, decode(record), record.version).catch(ignoring("conflict"));
  }

  async delete(session: SessionRef): Promise<void> {
    await this.#store.storage.delete(keyOf(session));
  }

  async #expiryOf(session: SessionRef): Promise<number | undefined> {
    const { storage, retentionMs } = this.#store;
    if (retentionMs === undefined) return undefined;
    const runs = { expiresAt: Date.now() + retentionMs };
    const { history } = (await findHistory(historiesOf(this.#registry, storage), session, 1)) ?? {};
    const kept = history && storageOf(history);
    if (!kept) return history ? undefined : runs.expiresAt;
    return lastExpiry([runs, (await new StoredSessions(kept, session).newest(session.sessionId)) ?? runs]);
  }
}

function keyOf(session: SessionRef): string {
  return SESSION_TITLES.key(session, session.sessionId);
}

function decode({ value }: StoredRecord): string {
  return checkFormat<{ v: number; title: string }>(value, FORMAT, "A session's title").title;
}
