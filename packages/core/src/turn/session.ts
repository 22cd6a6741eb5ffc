import {
  KeelsonError,
  type MemoryCallOptions,
  type MemoryProvider,
  type MemoryWriteOptions,
  type Message,
  type Usage,
} from "@keelson/contracts";
import { lockSession } from "@keelson/memory";
import { DEFAULT_OUTAGE_MS, throughOutage } from "../outage.js";
import type { Scope } from "./scope.js";

const openTurns = new Set<string>();

/** Waits for the session's earlier turns, and resolves to the function that ends this one. */
export async function openTurn(
  history: MemoryProvider,
  session: MemoryCallOptions,
  { runId, journal }: Pick<Scope, "runId" | "journal">,
): Promise<() => Promise<void>> {
  const key = JSON.stringify([runId, session.orgId, session.userId, session.sessionId]);
  // A run with a journal may be taking over from an earlier attempt of its own, which will let go.
  if (openTurns.has(key) && !journal) {
    throw new KeelsonError(
      "conflict",
      "This run already has a turn open on this session, and would wait for itself. " +
        "Give an agent that a tool calls its own sessionId, or no memory.",
    );
  }
  const unlock = await lockSession(history, session);
  openTurns.add(key);
  return (): Promise<void> => {
    openTurns.delete(key);
    return unlock();
  };
}

/** Appends a turn, and waits out a short outage, since its tools have run. Resolves to what the provider spent. */
export async function commitTurn(
  history: MemoryProvider,
  messages: Message[],
  options: MemoryWriteOptions,
): Promise<Usage | undefined> {
  // A provider that keeps revisions is shared between processes, and so is known to honour the turn's id.
  const outageMs = history.revision ? DEFAULT_OUTAGE_MS : 0;
  return (await throughOutage(() => history.write(messages, options), outageMs, options.signal))?.usage;
}
