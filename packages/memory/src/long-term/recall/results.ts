import type { MemoryKind } from "../items/memory-item.js";
import type { Hit } from "./vector-source.js";

export type RecallSource = "turn" | MemoryKind;

export interface RecallResult {
  /** The memory's id or, for a turn, the message's. */
  id: string;
  content: string;
  /** From 0 to 1, unless a reranker gave it. It compares the results of one query only. */
  score: number;
  source: RecallSource;
  /** When it was said or learnt, in milliseconds since 1970. */
  createdAt: number;
  /** For a turn. */
  sessionId?: string;
  role?: "user" | "assistant";
  name?: string;
}

export function toResult({ doc, score }: Hit): RecallResult {
  const { key, text: content, at: createdAt } = doc;
  if (doc.item) return { id: key, content, score, source: doc.item.kind, createdAt };
  const { messageId: id, thread: sessionId, role, speaker: name } = doc;
  return { id, content, score, source: "turn", createdAt, sessionId, role, ...(name && { name }) };
}
