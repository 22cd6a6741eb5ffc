import type { UserRef } from "@keelson/contracts";
import type { MemoryItem, MemoryKind } from "./items/memory-item.js";

/** One user's current memories of one kind, newest first. A string is the id of a user with no organisation. */
export type ItemLister<Kind extends MemoryKind> = (user: string | UserRef) => Promise<MemoryItem<Kind>[]>;

export interface UserFacts {
  getFacts: ItemLister<"fact">;
}

export interface UserProfile {
  /** Values by field, such as `{ name: "Ada" }`. */
  getProfile(user: string | UserRef): Promise<Record<string, string>>;
}

export interface EntityMemory {
  listEntities: ItemLister<"entity">;
}

export interface DecisionLog {
  listDecisions: ItemLister<"decision">;
}

export interface Learnings {
  listLearnings: ItemLister<"learning">;
}

export interface GraphMemory {
  listRelations: ItemLister<"relation">;
}

export interface Procedures {
  listProcedures: ItemLister<"procedure">;
}
