import {
  checkId,
  type HistoryPage,
  KeelsonError,
  type MemoryProvider,
  type OwnerScope,
  ownerFor,
  type SessionRef,
} from "@keelson/contracts";
import { closeSignal } from "../http/sse.js";
import { sessionQuerySchema } from "../schemas/memories.js";
import { type Call, parseQuery } from "./call.js";
import { messageView } from "./views.js";

const PAGE_SIZE = 100;

export async function getSession(call: Call): Promise<void> {
  const session = sessionOf(call);
  const { cursor } = parseQuery(call, sessionQuerySchema);
  for (const history of historiesOf(call)) {
    // A cursor means something only to the history that gave it, so that one is found first.
    if (!(await holds(history, session))) continue;
    const { messages, nextCursor } = await readPage(history, session, PAGE_SIZE, cursor);
    call.response.json({ sessionId: session.sessionId, messages: messages.map(messageView), nextCursor });
    return;
  }
  throw noSuchSession();
}

export async function deleteSession(call: Call): Promise<void> {
  const session = sessionOf(call);
  // Runs first: one that is still going would write its turn back into a cleared history.
  let found = (await call.runs.deleteSession(session.sessionId)) > 0;
  const unclearable: MemoryProvider[] = [];
  for (const history of historiesOf(call)) {
    // A run in another process takes a moment to stop, and holds the lock until it has.
    const unlock = await history.lock?.({
      ...ownerFor(history, session),
      signal: closeSignal(call.response),
    });
    try {
      found ||= await holds(history, session);
      if (history.clear) await history.clear(session.sessionId, ownerFor(history, ownerOf(session)));
      else unclearable.push(history);
    } finally {
      await unlock?.();
    }
  }
  for (const history of unclearable) {
    if (!(await holds(history, session))) continue;
    throw new KeelsonError(
      "conflict",
      "Part of this session remains, in a memory that has no `clear` method.",
    );
  }
  if (!found) throw noSuchSession();
  call.response.status(204).end();
}

function sessionOf({ caller, target }: Call): SessionRef {
  return { ...caller, sessionId: checkId("sessionId", target) };
}

function ownerOf({ sessionId: _sessionId, ...owner }: SessionRef): OwnerScope {
  return owner;
}

function historiesOf({ service }: Call): Set<MemoryProvider> {
  return new Set(service.registry.list().flatMap(({ history }) => history ?? []));
}

async function holds(history: MemoryProvider, session: SessionRef): Promise<boolean> {
  return (await readPage(history, session, 1)).messages.length > 0;
}

export async function readPage(
  history: MemoryProvider,
  session: SessionRef,
  limit: number,
  cursor?: string,
): Promise<HistoryPage> {
  if (history.page) return history.page({ ...ownerFor(history, session), cursor, limit });
  if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) throw invalidCursor();
  // `read` gives only the window that a model would see, so it is the last resort.
  const entries = await history.entries?.(session.sessionId, ownerFor(history, ownerOf(session)));
  const all =
    entries?.flatMap(({ messages }) => messages) ?? (await history.read(ownerFor(history, session)));
  const start = Number(cursor ?? 0);
  const end = start + limit;
  return { messages: all.slice(start, end), nextCursor: end < all.length ? String(end) : undefined };
}

function invalidCursor(): KeelsonError {
  return new KeelsonError("invalid_input", "cursor must be the nextCursor of an earlier page.");
}

function noSuchSession(): KeelsonError {
  return new KeelsonError("not_found", "There is no session with this id.");
}
