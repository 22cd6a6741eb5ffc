import {
  Box,
  GitFork,
  Lightbulb,
  ListOrdered,
  type LucideIcon,
  Scale,
  StickyNote,
  UserRound,
} from "lucide-react";

/** For each kind of memory, the fields that a correction may change. */
export const MEMORY_KINDS = {
  fact: { icon: StickyNote, fields: ["content"] },
  profile: { icon: UserRound, fields: ["field", "value"] },
  entity: { icon: Box, fields: ["name", "type", "description"] },
  decision: { icon: Scale, fields: ["decision", "reason"] },
  learning: { icon: Lightbulb, fields: ["content"] },
  relation: { icon: GitFork, fields: ["from", "relation", "to"] },
  procedure: { icon: ListOrdered, fields: ["name", "steps"] },
} satisfies Record<string, { icon: LucideIcon; fields: string[] }>;

export type MemoryKind = keyof typeof MEMORY_KINDS;

export interface Source {
  sessionId: string;
  messageId: string;
}

export interface Memory {
  id: string;
  kind: MemoryKind;
  content: string;
  sources: Source[];
  updatedAt: number;
  supersededAt?: number;
  [field: string]: unknown;
}
