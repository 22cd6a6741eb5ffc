import { AsyncLocalStorage } from "node:async_hooks";
import type { Storage } from "@keelson/contracts";
import { exclusively } from "../memory/exclusively.js";
import { type Identity, keyOf, sessionOf } from "../memory/identity.js";
import { scratchpadKey } from "../memory/scratchpad.js";

interface Hold {
  storage: Storage;
  key: string;
  isOpen: boolean;
}

const holds = new AsyncLocalStorage<readonly Hold[]>();

/** Runs on one conversation take turns. One that a tool starts joins its caller's turn, which is waiting for it. */
export function takeTurn<Result>(
  storage: Storage,
  identity: Identity,
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const { clientId, agentId, orgId } = identity;
  const key = keyOf(clientId, agentId, orgId);
  const outer = (holds.getStore() ?? []).filter(({ isOpen }) => isOpen);
  if (outer.some((hold) => hold.storage === storage && hold.key === key)) return work();

  const turn = async (): Promise<Result> => {
    const hold: Hold = { storage, key, isOpen: true };
    try {
      return await holds.run([...outer, hold], work);
    } finally {
      hold.isOpen = false;
    }
  };
  const undo = (): Promise<boolean> => storage.delete(scratchpadKey(identity));
  return exclusively(storage, { ...sessionOf(clientId, agentId, orgId), signal }, turn, undo);
}
