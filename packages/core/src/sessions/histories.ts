import {
  type HistoryPage,
  type MemoryProvider,
  type OwnerScope,
  ownerFor,
  ownerOf,
  type SessionRef,
  type Storage,
} from "@keelson/contracts";
import { StoredMemory, StoredSessions } from "@keelson/memory";
import type { Registry } from "../registry.js";

/** One that keeps its sessions in a Storage says which. */
export type History = MemoryProvider & { "~storage"?: Storage };

/** Those of the registry's Runnables, and then the runs' own storage, for the sessions of what it does not list. */
export function historiesOf(registry: Registry, storage: Storage): History[] {
  const histories = [...new Set<History>(registry.list().flatMap(({ history }) => history ?? []))];
  const isCovered = histories.some((history) => history["~storage"] === storage);
  return isCovered ? histories : [...histories, new StoredMemory({ storage })];
}

/** The histories whose sessions can be listed. Callers with no identity have no list. */
export function storedSessionsOf(registry: Registry, storage: Storage, owner: OwnerScope): StoredSessions[] {
  const { userId, orgId } = owner;
  if (userId === undefined) return [];
  const storages = historiesOf(registry, storage).flatMap((history) => storageOf(history) ?? []);
  return [...new Set(storages)].map((one) => new StoredSessions(one, { userId, orgId }));
}

export function storageOf(history: History): Storage | undefined {
  return history["~storage"];
}

/** The first history that has the session, and its first page. */
export async function findHistory(
  histories: readonly History[],
  session: SessionRef,
  limit: number,
): Promise<{ history: History; page: HistoryPage } | undefined> {
  const asked = new Set<object>();
  for (const history of histories) {
    const place = storageOf(history) ?? history;
    if (asked.has(place)) continue;
    asked.add(place);
    const page = await readPage(history, session, limit);
    if (page.messages.length > 0) return { history, page };
  }
  return undefined;
}

/** A history that has no pages gives all that it has. */
export async function readPage(
  history: MemoryProvider,
  session: SessionRef,
  limit: number,
  cursor?: string,
): Promise<HistoryPage> {
  if (history.page) return history.page({ ...ownerFor(history, session), cursor, limit, withOrigins: true });
  // `read` gives only the window that a model would see, so it is the last resort.
  const entries = await history.entries?.(session.sessionId, ownerFor(history, ownerOf(session)));
  return {
    messages:
      entries?.flatMap(({ messages }) => messages) ?? (await history.read(ownerFor(history, session))),
  };
}
