import {
  checkFormat,
  type Embedder,
  type MemoryCallOptions,
  type Message,
  ownerSegment,
  type SessionRef,
  storageKey,
  textOf,
  type VectorItem,
  type VectorLabels,
  type VectorStore,
} from "@keelson/contracts";
import { BEGINNING, type Cursor, type SessionLog } from "../history/session-log.js";
import { embedTexts } from "./embed-texts.js";

const FORMAT = 1;
// A long session that was never indexed catches up over several reads.
const MAX_TURNS_AT_ONCE = 256;

/** A turn's vector points into the log, so the vector store holds none of the conversation's text. */
interface Pointer {
  v: number;
  place: Cursor;
}

/** Where indexing goes on. It lives with the vectors, so that a new or emptied store is filled again. */
interface Progress extends Pointer {
  /** The log and the embedder that the vectors came from. */
  source: string;
}

/** The vectors of each session's turns. They are derived from the log, and can always be made again. */
export class TurnIndex {
  readonly #store: VectorStore;
  readonly #embedder: Embedder;

  constructor(store: VectorStore, embedder: Embedder) {
    this.#store = store;
    this.#embedder = embedder;
  }

  /** The turns most like `query`, best first, among the session's first `before` messages. */
  async search(
    log: SessionLog,
    session: MemoryCallOptions,
    { query, before, topK }: { query: string; before: number; topK: number },
  ): Promise<{ cursor: Cursor; score: number }[]> {
    const [vector = []] = await this.#embed([query], "query", session);
    await this.#catchUp(log, session, before, vector);
    const labels = labelsOf(session, "turn");
    const matches = await this.#store.query(ownerSegment(session), vector, { topK, labels });
    return matches
      .map(({ value, score }) => ({
        cursor: checkFormat<Pointer>(value, FORMAT, "A turn's vector").place,
        score,
      }))
      .filter(({ cursor }) => cursor.offset < before);
  }

  remove(session: SessionRef): Promise<void> {
    return this.#store.delete(ownerSegment(session), { labels: { history: session.sessionId } });
  }

  async #catchUp(
    log: SessionLog,
    session: MemoryCallOptions,
    before: number,
    probe: number[],
  ): Promise<void> {
    const owner = ownerSegment(session);
    const labels = labelsOf(session, "progress");
    const source = storageKey((await log.at(1))?.id ?? "", this.#embedder.provider, this.#embedder.modelId);
    const [found] = await this.#store.query(owner, probe, { topK: 1, labels });
    const progress = found && checkFormat<Progress>(found.value, FORMAT, "A session's vector index");
    if (progress && progress.source !== source) await this.remove(session);

    const { turns, next } = await turnsFrom(
      log,
      progress?.source === source ? progress.place : BEGINNING,
      before,
    );
    if (turns.length === 0) return;
    const vectors = await this.#embed(
      turns.map(({ text }) => text),
      "document",
      session,
    );
    const items = turns.map(
      ({ cursor }, index): VectorItem => ({
        id: storageKey("history", session.sessionId, String(cursor.offset)),
        vector: vectors[index] ?? [],
        value: { v: FORMAT, place: cursor } satisfies Pointer,
        labels: labelsOf(session, "turn"),
      }),
    );
    await this.#store.upsert(owner, items);
    const value: Progress = { v: FORMAT, place: next, source };
    await this.#store.upsert(owner, [
      { id: storageKey("history", session.sessionId), vector: probe, value, labels },
    ]);
  }

  async #embed(texts: string[], purpose: "query" | "document", call: MemoryCallOptions): Promise<number[][]> {
    return (await embedTexts(this.#embedder, texts, { ...call, purpose })).vectors;
  }
}

function labelsOf({ sessionId }: SessionRef, kind: "turn" | "progress"): VectorLabels {
  return { history: sessionId, kind };
}

async function turnsFrom(
  log: SessionLog,
  start: Cursor,
  before: number,
): Promise<{ turns: { cursor: Cursor; text: string }[]; next: Cursor }> {
  const turns: { cursor: Cursor; text: string }[] = [];
  let next = start;
  for await (const { message, cursor } of log.from(start)) {
    if (message.role === "user") {
      next = cursor;
      if (cursor.offset >= before || turns.length === MAX_TURNS_AT_ONCE) break;
      turns.push({ cursor, text: "" });
    }
    const turn = turns.at(-1);
    if (turn) turn.text += `${textOf(message.content)}\n`;
  }
  return { turns, next };
}

export async function readTurn(log: SessionLog, cursor: Cursor): Promise<Message[]> {
  const turn: Message[] = [];
  for await (const { message } of log.from(cursor, 2)) {
    if (message.role === "user" && turn.length > 0) break;
    turn.push(message);
  }
  return turn;
}
