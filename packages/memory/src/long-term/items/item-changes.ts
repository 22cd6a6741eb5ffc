import { KeelsonError } from "@keelson/contracts";
import {
  type CheckedDetails,
  checkDetails,
  contentOf,
  fieldsOf,
  identityOf,
  type MemoryItem,
  type MemorySource,
  plainForm,
} from "./memory-item.js";

const MAX_SOURCES = 20;

export function create(
  id: string,
  details: CheckedDetails,
  sources: MemorySource[],
  now: number,
): MemoryItem {
  return confirm(
    { id, ...details, content: contentOf(details), sources: [], createdAt: now, updatedAt: now },
    sources,
    now,
  );
}

export function confirm(item: MemoryItem, added: MemorySource[], at: number): MemoryItem {
  const sources = [
    ...new Map([...item.sources, ...added].map((source) => [JSON.stringify(source), source])).values(),
  ];
  sources.splice(1, sources.length - MAX_SOURCES);
  return { ...item, sources, updatedAt: Math.max(item.updatedAt, at) };
}

/** A person and a country may share a name. */
export function isSameMemory(a: CheckedDetails, b: CheckedDetails): boolean {
  const types =
    a.kind === "entity" && b.kind === "entity" ? [a.type, b.type].filter(Boolean).map(plainForm) : [];
  return identityOf(a) === identityOf(b) && new Set(types).size < 2;
}

/** An entity or a procedure takes on what is newly said of it. Any other duplicate says nothing new. */
export function enrich(item: MemoryItem, details: CheckedDetails): MemoryItem {
  if (details.kind !== "entity" && details.kind !== "procedure") return item;
  const { name: _name, ...fields } = details;
  return withFields(item, Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== "")));
}

export function applyCorrection(item: MemoryItem, changes: Readonly<Record<string, unknown>>): MemoryItem {
  const fields = fieldsOf(item.kind);
  const given = Object.keys(changes ?? {});
  if (given.length > 0 && given.every((field) => fields.includes(field)))
    return { ...withFields(item, changes), updatedAt: Date.now() };
  throw new KeelsonError(
    "invalid_input",
    `A correction of this ${item.kind} takes only these fields: ${fields.join(", ")}.`,
  );
}

function withFields(item: MemoryItem, fields: Readonly<Record<string, unknown>>): MemoryItem {
  const details = checkDetails({ ...item, ...fields });
  return { ...item, ...details, content: contentOf(details) } as MemoryItem;
}

/** A profile's field has one value at a time. */
export function sameProfileField(item: MemoryItem, candidates: () => readonly MemoryItem[]): string[] {
  if (item.kind !== "profile") return [];
  return candidates()
    .filter((other) => other.kind === "profile" && plainForm(other.field) === plainForm(item.field))
    .map(({ id }) => id);
}
