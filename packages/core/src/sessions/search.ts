import { type Caller, KeelsonError, ownerOf, paginate, textOf } from "@keelson/contracts";
import { analyze } from "@keelson/memory";
import { readEach } from "../read-each.js";
import type { Engine } from "../runs/engine.js";
import { BY_USE, type RunRow, runsIn, type SessionRow } from "../runs/index/rows.js";
import { storedSessionsOf } from "./histories.js";
import { readMessages } from "./messages.js";
import { Titles } from "./titles.js";

const MAX_QUERY_LENGTH = 1000;
const LISTING_PAGE = 1000;
const READ_TOGETHER = 100;

/** The terms that a session must hold, each with a space on both sides. */
export function parseQuery(query: unknown): string[] {
  if (typeof query !== "string" || query.length > MAX_QUERY_LENGTH)
    throw new KeelsonError("invalid_input", `A search is a text of up to ${MAX_QUERY_LENGTH} characters.`);
  const { terms } = analyze(query);
  return (terms.length > 0 ? terms : plainWords(query)).map((term) => ` ${term} `);
}

/** The latest sessions that hold all of `wanted`. One is read only if this process has not searched it since it changed. */
export async function searchSessions(
  engine: Engine,
  caller: Caller,
  wanted: readonly string[],
  page: { before: string; limit: number },
): Promise<SessionRow[]> {
  if (wanted.length === 0) return [];
  const { index, store, registry, terms } = engine;
  const scope = { owner: ownerOf(caller), registry };
  const titles = await new Titles(store, registry).all(caller);
  // A history can change with no word to the index, as when it expires.
  const positions = new Map<string, number>();
  for (const history of storedSessionsOf(registry, store.storage, caller)) {
    for await (const { sessionId, last } of paginate((next) => history.list(next), LISTING_PAGE))
      positions.set(sessionId, (positions.get(sessionId) ?? 0) + last);
  }
  const keyOf = ({ sessionId, revision }: SessionRow): string => `${revision}/${positions.get(sessionId)}`;

  async function termsIn(rows: readonly SessionRow[]): Promise<Map<SessionRow, string | undefined>> {
    const held = new Map(rows.map((row) => [row, terms.get(keyOf(row))]));
    const unread = rows.filter((row) => held.get(row) === undefined);
    if (unread.length === 0) return held;
    const sessions = await index.read(scope, async (tree) => {
      const all: { row: SessionRow; runs: RunRow[] }[] = [];
      for (const row of unread) all.push({ row, runs: await tree.take(runsIn(row.sessionId), "ascending") });
      return all;
    });
    await readEach(sessions, async ({ row, runs }) => {
      const messages = await readMessages(engine, { ...caller, sessionId: row.sessionId }, runs, {
        limit: Infinity,
      });
      const found = termsOf((messages ?? []).map(({ content }) => textOf(content)).join("\n"));
      const firstExpiry = runs.reduce((first, { expiresAt = first }) => Math.min(first, expiresAt), Infinity);
      terms.set(keyOf(row), found, firstExpiry);
      held.set(row, found);
    });
    return held;
  }

  const range = { after: BY_USE, before: page.before };
  const rows = await index.read(scope, (tree) => tree.take<SessionRow>(range, "descending"));
  const hits: SessionRow[] = [];
  for (let start = 0; start < rows.length && hits.length < page.limit; start += READ_TOGETHER) {
    for (const [row, held = ""] of await termsIn(rows.slice(start, start + READ_TOGETHER))) {
      const title = titles.get(row.sessionId);
      const all = title ? termsOf(title) + held : held;
      if (wanted.every((term) => all.includes(term))) hits.push(row);
    }
  }
  return hits.slice(0, page.limit);
}

function termsOf(text: string): string {
  return ` ${[...new Set([...analyze(text).terms, ...plainWords(text)])].join(" ")} `;
}

/** The tokenizer drops the commonest English words, and a query may have no others. */
function plainWords(text: string): string[] {
  return (text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])
    .filter((word) => word.length <= 12)
    .map((word) => word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase())
    .filter((word) => /^[a-z]+$/.test(word));
}
