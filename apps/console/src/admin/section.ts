import type { LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import type { Issue } from "../api/request";
import type { Kind } from "../api/runnables";

/** A blueprint that is being edited. Any of its fields may still be missing. */
export interface Draft<Blueprint> {
  value: Partial<Blueprint>;
  isNew: boolean;
  isReadOnly: boolean;
  /** An empty text removes its field. */
  set(changes: Partial<Blueprint>): void;
  /** What the server finds wrong at this path, or below it. */
  errorAt(...path: Issue["path"]): string | undefined;
  issues: Issue[];
}

/** One kind of thing that an admin can list and edit. */
export interface Section<Blueprint> {
  noun: Kind | "toolkit";
  /** Its route under /admin. */
  route: string;
  icon: LucideIcon;
  iconOf?(entity: Entity<Blueprint>): LucideIcon | undefined;
  lead: string;
  blank: Partial<Blueprint>;
  /** Whether a new one is validated from the first change, and not only once Save has failed. */
  validatesAtOnce?: boolean;
  Form: ComponentType<{ draft: Draft<Blueprint> }>;
  nameOf(blueprint: Partial<Blueprint>): string | undefined;
  /** A few words each, for its card. */
  factsOf(entity: Entity<Blueprint>): (string | false | undefined)[];
}

export type Entity<Blueprint> = Partial<Blueprint> & {
  source: "admin" | "config" | "code";
  readOnly: boolean;
  description?: string;
  version?: number;
  createdAt?: string;
  updatedAt?: string;
  updatedBy?: string | null;
  usedBy?: { kind: string; name: string }[];
  problem?: string;
  toolNames?: string[];
};

const BOOKKEEPING = new Set([
  "source",
  "readOnly",
  "version",
  "createdAt",
  "updatedAt",
  "updatedBy",
  "usedBy",
  "problem",
  "toolNames",
]);

export function blueprintOf<Blueprint>(entity: Entity<Blueprint>): Partial<Blueprint> {
  return Object.fromEntries(
    Object.entries(entity).filter(([field]) => !BOOKKEEPING.has(field)),
  ) as Partial<Blueprint>;
}

/** `base` with `changes`, and without the fields that are then blank. */
export function merged<Value extends object>(base: Value | undefined, changes: Partial<Value>): Value {
  const fields = Object.entries({ ...base, ...changes });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined && value !== "")) as Value;
}
