import { type LogInfo, type OwnerScope, ownerOf, type PageOptions, type Storage } from "@keelson/contracts";
import { SESSIONS } from "../key-families.js";
import { userOf } from "../long-term/user.js";
import { ChangeFeed, type FeedMark } from "../long-term/user-index/change-feed.js";
import { sessionOfKey } from "./session-keys.js";
import { SessionLog } from "./session-log.js";

/**
 * What an index needs to know of one owner's sessions in a Storage.
 * @internal
 */
export class StoredSessions {
  readonly #storage: Storage;
  readonly #owner: OwnerScope;

  constructor(storage: Storage, owner: OwnerScope) {
    this.#storage = storage;
    this.#owner = ownerOf(owner);
  }

  async list(page: PageOptions<string>): Promise<(LogInfo & { sessionId: string })[]> {
    const logs = await this.#storage.listLogs(SESSIONS.key(this.#owner), page);
    return logs.map((log) => ({ ...log, sessionId: sessionOfKey(log.key).sessionId }));
  }

  /** The session's log, and the id, time and agent of its newest turn. */
  async newest(
    sessionId: string,
  ): Promise<(LogInfo & { id: string; at: number; agent?: string }) | undefined> {
    const [info] = await this.#storage.listLogs(SESSIONS.key(this.#owner, sessionId), { limit: 1 });
    const log = new SessionLog(this.#storage, { ...this.#owner, sessionId });
    let entry = info && (await log.newest());
    while (entry?.summary) entry = await log.at(entry.position - 1);
    return info && entry && { ...info, id: entry.id, at: entry.at, agent: entry.agent };
  }

  /** The sessions that a MemoryManager has changed since its mark among `known`, unless that can no longer be told. */
  async changes(known: readonly FeedMark[]): Promise<{ mark?: FeedMark; sessionIds?: string[] }> {
    const user = userOf(this.#owner);
    const feed = user && new ChangeFeed(this.#storage, user);
    const newest = await feed?.newest();
    if (!feed || !newest) return { sessionIds: [] };
    const { epoch } = newest;
    const from = known.find((mark) => mark.epoch === epoch) ?? { epoch, position: 1 };
    const changes = from.position === newest.position ? [] : await feed.since(from);
    const mark = { epoch, position: changes?.at(-1)?.position ?? newest.position };
    return { mark, sessionIds: changes?.flatMap(({ sessions = [] }) => sessions) };
  }
}
