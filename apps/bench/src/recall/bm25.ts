import type { Turn } from "./locomo.js";

interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): {
    run(...values: string[]): unknown;
    all(query: string, limit: number): { id: string }[];
  };
}

/** The baseline: SQLite's FTS5, with its BM25 and its Porter stemmer, asked for any word of the query. Gives ids, best first. */
export async function fts5(
  turns: readonly Turn[],
): Promise<(query: string, topK: number) => Promise<string[]>> {
  // The driver that works on this version of Node is no part of the public API.
  const { loadDriver } = await import(
    new URL("driver.js", import.meta.resolve("@keelson/memory-sqlite")).href
  );
  const database: Database = new (loadDriver())(":memory:");
  database.exec(
    "CREATE VIRTUAL TABLE turns USING fts5(id UNINDEXED, content, tokenize = 'porter unicode61')",
  );
  const insert = database.prepare("INSERT INTO turns VALUES (?, ?)");
  for (const { id, content } of turns) insert.run(id, content);
  const select = database.prepare("SELECT id FROM turns WHERE turns MATCH ? ORDER BY rank, rowid LIMIT ?");
  return async (query, topK) => {
    const words = [...new Set(query.toLowerCase().match(/[\p{L}\p{N}]+/gu))];
    return select.all(words.map((word) => `"${word}"`).join(" OR "), topK).map(({ id }) => id);
  };
}
