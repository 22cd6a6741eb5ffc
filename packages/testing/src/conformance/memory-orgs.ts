import { type MemoryProvider, ownerFor, ownerOf, type SessionRef } from "@keelson/contracts";
import { ensure, same, show } from "./assertions.js";
import { checkHistory, checkRead, fillSessions, type MemoryChecks } from "./memory-views.js";

// The last three are one or two owners to a provider that merely joins the ids.
const OWNERS = [
  { userId: "a" },
  { userId: "a", orgId: "x" },
  { userId: "a", orgId: "y" },
  { orgId: "x" },
  {},
  { userId: "b:c", orgId: "a" },
  { userId: "c", orgId: "a:b" },
  { userId: "x:a" },
];

/** As an agent would name them to this provider, which depends on whether it says `keysByOrg`. */
function sessionsFor(memory: MemoryProvider): SessionRef[] {
  return OWNERS.map((owner) => ownerFor(memory, { ...owner, sessionId: "s" }));
}

export const orgChecks: MemoryChecks = {
  "orgId: the same ids in two organisations are two sessions": async (memory, { options, connect }) => {
    const sessions = sessionsFor(memory);
    const turns = await fillSessions(await connect(), sessions);
    for (const [index, session] of sessions.entries()) {
      const turn = turns[index] ?? [];
      await checkRead(memory, session, turn, options);
      const page = await memory.page?.({ ...session, limit: 10 });
      if (page) same(page.messages, turn, `The page of ${show(session)}`);
      for (const entry of (await memory.entries?.(undefined, ownerOf(session))) ?? []) {
        same(entry.messages, turn, `An entry of ${show(session)}`);
        if (memory.keysByOrg) same(show(ownerOf(entry)), show(ownerOf(session)), "The owner of an entry");
      }
    }
    const stranger = ownerFor(memory, { userId: "a", orgId: "z", sessionId: "s" });
    same((await memory.revision?.(stranger)) ?? "", "", "The revision in another organisation");
  },

  "orgId: clear and lock reach no other organisation": async (memory, { options }) => {
    const sessions = sessionsFor(memory);
    for (const sessionId of memory.clear ? ["s", undefined] : []) {
      for (const cleared of sessions.slice(0, 5)) {
        await memory.clear?.();
        const turns = await fillSessions(memory, sessions);
        await memory.clear?.(sessionId, ownerOf(cleared));
        for (const [index, session] of sessions.entries()) {
          const left = session === cleared ? [] : (turns[index] ?? []);
          const subject = `${show(session)} after clear with ${show([sessionId, ownerOf(cleared)])}`;
          checkHistory(await memory.read(session), left, options, subject);
        }
      }
    }
    if (!memory.lock) return;
    const inOrg = (orgId: string): SessionRef => ownerFor(memory, { userId: "a", orgId, sessionId: "s" });
    const unlock = await memory.lock(inOrg("x"));
    const other = await memory
      .lock({ ...inOrg("y"), signal: AbortSignal.timeout(3000) })
      .catch(() => undefined);
    await unlock();
    await other?.();
    ensure(other !== undefined, "A turn waited for the same ids in another organisation.");
  },
};
