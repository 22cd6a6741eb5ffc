/** A correct MemoryProvider, with each decision in a method of its own so that a subclass can get one wrong. */
export class ReferenceMemory {
  constructor(data) {
    data.sessions ??= new Map();
    data.locks ??= new Set();
    data.writes ??= 0;
    this.data = data;
  }

  slot = ({ userId, sessionId }) => JSON.stringify([userId ?? null, sessionId]);
  encode = (message) => JSON.stringify(message);
  decode = (json) => JSON.parse(json);
  isRepeat = (session, turn) => turn !== undefined && session.turnIds.includes(turn.id);
  isSession = (session, sessionId) => sessionId === undefined || session.sessionId === sessionId;
  isOwner = (session, owner) => session.userId === owner?.userId;

  window(messages, limit) {
    const starts = messages.flatMap(({ role }, index) => (role === "user" ? [index] : []));
    return messages.slice(starts.find((start) => messages.length - start <= limit) ?? starts.at(-1));
  }

  all(session) {
    return (this.data.sessions.get(this.slot(session))?.messages ?? []).map(this.decode);
  }

  addressed(sessionId, owner) {
    const sessions = [...this.data.sessions.values()];
    if (sessionId === undefined && !owner) return sessions;
    return sessions.filter((session) => this.isOwner(session, owner) && this.isSession(session, sessionId));
  }

  async read(options) {
    return this.window(this.all(options), options.limit ?? options.defaultLimit ?? Infinity);
  }

  async write(messages, { userId, sessionId, turn, agentName }) {
    const encoded = messages.map(this.encode);
    const slot = this.slot({ userId, sessionId });
    const session = this.data.sessions.get(slot) ?? { userId, sessionId, messages: [], turnIds: [] };
    if (this.isRepeat(session, turn, encoded)) return;
    session.messages.push(...encoded);
    session.turnIds.push(turn?.id);
    this.data.sessions.set(slot, { ...session, agentName, revision: ++this.data.writes });
  }

  async clear(sessionId, owner) {
    for (const session of this.addressed(sessionId, owner)) this.data.sessions.delete(this.slot(session));
  }

  async entries(sessionId, owner) {
    return this.addressed(sessionId, owner).map(({ userId, sessionId, agentName }) => ({
      userId,
      sessionId,
      messages: this.all({ userId, sessionId }),
      metadata: { agentName },
    }));
  }

  async page({ cursor = "0", limit, ...session }) {
    const messages = this.all(session);
    const end = Number(cursor) + limit;
    return {
      messages: messages.slice(Number(cursor), end),
      nextCursor: end < messages.length ? String(end) : undefined,
    };
  }

  async revision(session) {
    return String(this.data.sessions.get(this.slot(session))?.revision ?? "");
  }

  async lock({ signal, ...session }, locks = this.data.locks) {
    const slot = this.slot(session);
    while (locks.has(slot)) {
      await new Promise((resolve) => setTimeout(resolve, 2));
      signal?.throwIfAborted();
    }
    locks.add(slot);
    return async () => void locks.delete(slot);
  }
}

/** Shows four messages, and a summary of the rest. */
export class SummarisingMemory extends ReferenceMemory {
  summarised = (session) => this.all(session);

  async read(options) {
    const all = this.all(options);
    const shown = this.window(all, Math.min(options.limit ?? 4, 4));
    if (shown.length === all.length) return shown;
    return [{ role: "system", content: `It began with ${this.summarised(options)[0].content}` }, ...shown];
  }
}
