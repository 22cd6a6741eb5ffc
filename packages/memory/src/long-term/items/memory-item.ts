import { describeIssues, KeelsonError } from "@keelson/contracts";
import * as z from "zod";

const MAX_TEXT = 10_000;
const MAX_NAME = 200;

const text = z.string().trim().min(1).max(MAX_TEXT);
const name = text.max(MAX_NAME);
const optionalText = z.string().trim().max(MAX_TEXT).default("");

const detailsSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("fact"), content: text }),
  z.object({ kind: z.literal("learning"), content: text }),
  z.object({ kind: z.literal("profile"), field: name, value: text }),
  z.object({ kind: z.literal("entity"), name, type: optionalText, description: optionalText }),
  z.object({ kind: z.literal("decision"), decision: text, reason: optionalText }),
  z.object({ kind: z.literal("relation"), from: name, relation: name, to: name }),
  z.object({ kind: z.literal("procedure"), name, steps: z.array(text.max(1000)).min(1).max(50) }),
]);

/** What a memory says, in the fields of its kind. */
export type MemoryDetails = z.input<typeof detailsSchema>;
export type CheckedDetails = z.output<typeof detailsSchema>;
export type MemoryKind = MemoryDetails["kind"];

export interface MemorySource {
  sessionId: string;
  messageId: string;
}

/** Something known about one user. Times are in milliseconds since 1970. */
export type MemoryItem<Kind extends MemoryKind = MemoryKind> = Extract<CheckedDetails, { kind: Kind }> & {
  id: string;
  /** Its fields as one line of text. */
  content: string;
  /** The messages that it came from: the first, and the newest. */
  sources: MemorySource[];
  createdAt: number;
  /** When it was last confirmed or corrected. */
  updatedAt: number;
  /** When it stopped being true. It is then kept as history, and no longer recalled. */
  supersededAt?: number;
  supersededBy?: string;
};

export const MEMORY_KINDS: readonly MemoryKind[] = detailsSchema.options.map(({ shape }) => shape.kind.value);

export function checkDetails(details: unknown): CheckedDetails {
  const { data, error } = detailsSchema.safeParse(details);
  if (error)
    throw new KeelsonError("invalid_input", `The memory is not valid: ${describeIssues(error.issues)}`);
  return data;
}

export function isCurrent(item: MemoryItem | undefined): item is MemoryItem {
  return item !== undefined && item.supersededAt === undefined;
}

/** The fields that a correction may change. */
export function fieldsOf(kind: MemoryKind): string[] {
  const shape = detailsSchema.options[MEMORY_KINDS.indexOf(kind)]?.shape ?? {};
  return Object.keys(shape).filter((field) => field !== "kind");
}

export function contentOf(details: CheckedDetails): string {
  switch (details.kind) {
    case "profile":
      return `${details.field}: ${details.value}`;
    case "entity":
      return (
        details.name +
        (details.type && ` (${details.type})`) +
        (details.description && `: ${details.description}`)
      );
    case "decision":
      return details.decision + (details.reason && ` (reason: ${details.reason})`);
    case "relation":
      return `${details.from} ${details.relation} ${details.to}`;
    case "procedure":
      return `${details.name}: ${details.steps.map((step, index) => `${index + 1}. ${step}`).join(" ")}`;
    default:
      return details.content;
  }
}

/** Two memories with one identity are the same memory. Entities and procedures go by name, so that they can grow. */
export function identityOf(details: CheckedDetails): string {
  const named = details.kind === "entity" || details.kind === "procedure";
  return `${details.kind} ${plainForm(named ? details.name : contentOf(details))}`;
}

/** Only differences that never change the meaning are dropped: "C++" and "C#" stay apart. */
export function plainForm(words: string): string {
  return words
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim()
    .replace(/^the |[.!。]$/g, "");
}
