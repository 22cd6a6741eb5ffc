import {
  defineKeyFamily,
  type Erasure,
  type KeyFamily,
  type SessionRef,
  type Storage,
} from "@keelson/contracts";

type CleanUp = (erasure: Erasure) => Promise<void>;

/** By storage, how each of the agents that use it deletes its program's own sessions. */
const cleanUps = new WeakMap<Storage, Set<CleanUp>>();

export const BACKEND_SESSIONS: KeyFamily = defineKeyFamily({
  pattern: "backend-sessions/<agent>/<owner>/<session>/",
  kind: "record",
  holds: "The id of a coding agent's own session. `<agent>` is a hash.",
  retention: "sessions",
  async onErase(_keys, erasure): Promise<void> {
    for (const cleanUp of cleanUps.get(erasure.storage) ?? []) await cleanUp(erasure);
  },
});

export const BACKEND_TURNS: KeyFamily = defineKeyFamily({
  pattern: "backend-turns/<agent>/<turn>/",
  kind: "record",
  holds: "A coding agent's turn that waits for a person",
  ownerOf: (turn) => turn as SessionRef,
  onMove: (turn, owner) => ({ ...(turn as SessionRef), ...owner }),
});

/** Has `cleanUp` called whenever sessions are erased from `storage`, until the result is called. */
export function whenErased(storage: Storage, cleanUp: CleanUp): () => void {
  const all = cleanUps.get(storage) ?? new Set();
  cleanUps.set(storage, all.add(cleanUp));
  return () => void all.delete(cleanUp);
}
