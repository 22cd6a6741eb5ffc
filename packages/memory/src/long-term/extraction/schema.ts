import type { JsonSchema } from "@keelson/contracts";
import * as z from "zod";
import type { MemoryKind } from "../items/memory-item.js";

const text = z.string();
const optional = z.string().catch("");
const messages = z.array(z.coerce.number()).catch([]).describe("The numbers of the messages that say it");
const replaces = z.array(z.string()).catch([]).describe("The ids of known memories that it makes untrue");

/** For each kind: its list in the model's answer, what belongs there, and the fields of an entry. */
const LISTS = {
  fact: {
    name: "facts",
    about:
      'Lasting facts about the user and their preferences, each a short sentence such as "User lives in Berlin".',
    fields: { content: text, replaces },
  },
  profile: {
    name: "profile",
    about:
      "The user's own basic details, under short fields such as name, role, company, location, timezone or language.",
    fields: { field: text, value: text },
  },
  entity: {
    name: "entities",
    about:
      "People, companies, projects and other named things that matter to the user. For a known one, give its whole updated description.",
    fields: { name: text, type: optional, description: optional },
  },
  decision: {
    name: "decisions",
    about: "Choices that the assistant made or agreed with the user, and why.",
    fields: { decision: text, reason: optional, replaces },
  },
  learning: {
    name: "learnings",
    about: "Insights that would help with similar requests, such as what worked or failed.",
    fields: { content: text, replaces },
  },
  relation: {
    name: "relations",
    about:
      'Links between two named things, such as from "Ada", relation "works at", to "Acme". Call the user "User".',
    fields: { from: text, relation: text, to: text, replaces },
  },
  procedure: {
    name: "procedures",
    about:
      "Ways of doing a task in several steps that succeeded or that the user taught, with the tools used.",
    fields: { name: text, steps: z.array(text) },
  },
} satisfies Record<MemoryKind, { name: string; about: string; fields: z.ZodRawShape }>;

export interface Entry {
  messages: number[];
  replaces?: string[];
}

export interface Answer {
  entries: (Entry & { kind: MemoryKind })[];
  confirmed: (Entry & { id: string })[];
}

export interface ExtractionSchema {
  /** Every field is required here, which suits the providers' strict modes. Reading is more forgiving. */
  json: JsonSchema;
  guide: string;
  /** Nothing, if `json` is not an answer at all. An entry that is malformed is left out. */
  read(json: unknown): Answer | undefined;
}

export function extractionSchema(kinds: readonly MemoryKind[]): ExtractionSchema {
  const confirmation = z.object({ id: text, messages });
  const lists = kinds.map((kind) => ({
    kind,
    ...LISTS[kind],
    entry: z.object({ ...LISTS[kind].fields, messages }),
  }));
  const shape = Object.fromEntries(lists.map(({ name, entry }) => [name, z.array(entry)]));
  const { $schema: _dialect, ...json } = z.toJSONSchema(
    z.object({ ...shape, confirmed: z.array(confirmation) }),
    {
      override: ({ jsonSchema }): void => {
        delete jsonSchema.default;
      },
    },
  );

  return {
    json,
    guide: lists.map(({ name, about }) => `- ${name}: ${about}`).join("\n"),
    read(answer): Answer | undefined {
      if (typeof answer !== "object" || answer === null || Array.isArray(answer)) return undefined;
      const valid = <Output>(name: string, schema: z.ZodType<Output>): Output[] => {
        const list = (answer as Record<string, unknown>)[name];
        return (Array.isArray(list) ? list : []).flatMap((entry) => schema.safeParse(entry).data ?? []);
      };
      return {
        entries: lists.flatMap(({ kind, name, entry }) =>
          valid<Entry>(name, entry).map((fields) => ({ ...fields, kind })),
        ),
        confirmed: valid("confirmed", confirmation),
      };
    },
  };
}
