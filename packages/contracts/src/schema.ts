import { type $ZodType, toJSONSchema } from "zod/v4/core";
import { errorMessage, KeelsonError } from "./errors.js";

export type JsonSchema = { readonly [keyword: string]: unknown };

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type SchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** The part of Standard Schema (standardschema.dev) that Keelson uses. Zod, Valibot and ArkType all fit. */
export interface Schema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly jsonSchema?: {
      readonly input: (options: { readonly target: string }) => Record<string, unknown>;
    };
  };
}

export type Validation<Output> = { ok: true; value: Output } | { ok: false; problem: string };

const MAX_ISSUES_SHOWN = 10;

/** Validates `value`. A `problem` names each failing field, in words fit for a person or a model. */
export async function validate<Output>(schema: Schema<Output>, value: unknown): Promise<Validation<Output>> {
  const result = await schema["~standard"].validate(value);
  return result.issues
    ? { ok: false, problem: describeIssues(result.issues) }
    : { ok: true, value: result.value };
}

/** One line for a failed validation, such as `agents[0].name: Invalid input`. @internal */
export function describeIssues(issues: readonly SchemaIssue[]): string {
  const shown = issues.slice(0, MAX_ISSUES_SHOWN).map(({ path = [], message }) => {
    const field = path
      .map((segment) => (typeof segment === "object" ? segment.key : segment))
      .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index ? "." : ""}${String(key)}`))
      .join("");
    return field ? `${field}: ${message}` : message;
  });
  if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
  return shown.join("; ");
}

const converted = new WeakMap<object, JsonSchema>();

/**
 * The JSON Schema of what `schema` accepts. The same schema always gives the same object, so
 * adapters can cache by it. `subject` names the schema's owner in errors: `tool "search"`.
 */
export function toJsonSchema(schema: Schema | JsonSchema, subject: string): JsonSchema {
  if (!isSchema(schema)) return schema;
  let jsonSchema = converted.get(schema);
  if (!jsonSchema) {
    try {
      const { $schema: _dialect, ...rest } = convert(schema);
      jsonSchema = rest;
    } catch (cause) {
      const message = `The schema of ${subject} cannot be written as JSON Schema: ${errorMessage(cause)}`;
      throw new KeelsonError("invalid_schema", message, { cause });
    }
    converted.set(schema, jsonSchema);
  }
  return jsonSchema;
}

function isSchema(schema: Schema | JsonSchema): schema is Schema {
  return "~standard" in schema;
}

function convert(schema: Schema): JsonSchema {
  const { jsonSchema, vendor } = schema["~standard"];
  if (jsonSchema) return jsonSchema.input({ target: "draft-2020-12" });
  // Zod Mini, and Zod before 4.2, carry no converter of their own.
  if ("_zod" in schema) return toJSONSchema(schema as unknown as $ZodType, { io: "input" });
  throw new Error(
    `this ${vendor} schema does not implement Standard JSON Schema. ` +
      "Use Zod 4, wrap it with its library's converter, or give a tool its `jsonSchema`.",
  );
}

/**
 * ` Did you mean "port"?`, to end a message with, or nothing if no name in `known` is close to `given`.
 * @internal
 */
export function didYouMean(given: string, known: readonly string[]): string {
  const composed = given.slice(0, 200).normalize("NFC");
  const twin = known.find((name) => name !== given && name.normalize("NFC") === composed);
  if (twin) return ` Did you mean "${twin}"? It looks the same, but is in another Unicode form (NFC or NFD).`;
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const asked = plain(given.slice(0, 100));
  const distanceTo = (name: string): number => {
    const whole = plain(name);
    // "files" for "mcp:files", and "port" for "server.port".
    const last = whole.split(/[:.]/).at(-1) ?? "";
    const edits = Math.min(editDistance(asked, whole), editDistance(asked, last) + 0.5);
    if (edits < Math.min(Math.max(Math.floor(asked.length / 3), 1), 3) + 1) return edits;
    const overlaps =
      Math.min(asked.length, last.length) >= 4 && (last.includes(asked) || asked.includes(last));
    return overlaps ? 4 + edits : Infinity;
  };
  const [closest] = known
    .map((name) => ({ name, distance: distanceTo(name) }))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance);
  return closest ? ` Did you mean "${closest.name}"?` : "";
}

/** Two swapped letters count as one edit. */
function editDistance(from: string, to: string): number {
  const rows: number[][] = [];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 0; i <= from.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= to.length; j++) {
      const swapped = from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      const replaced = at(i - 1, j - 1) + (from[i - 1] === to[j - 1] ? 0 : 1);
      row.push(
        Math.min(replaced, at(i - 1, j) + 1, at(i, j - 1) + 1, swapped ? at(i - 2, j - 2) + 1 : Infinity),
      );
    }
  }
  return at(from.length, to.length);
}
