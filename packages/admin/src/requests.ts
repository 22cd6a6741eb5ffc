import { isObject, KeelsonError } from "@keelson/contracts";
import * as z from "zod";
import { parse, refusal } from "./errors.js";
import type { Fields } from "./fields.js";
import { type Definition, type EntityName, type Kind, nameField, SCHEMAS } from "./kinds.js";
import { FACTS } from "./views.js";

export const MAX_BODY_BYTES = 2 ** 20;
const MAX_DEPTH = 64;

/** A query gives its numbers as text. */
function count(max: number): z.ZodType<number> {
  const unquote = (value: unknown): unknown =>
    typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(unquote, z.int().min(1).max(max));
}

const version = count(Number.MAX_SAFE_INTEGER);
export const versionSchema = z.object({ version: version.optional() });
export const rollbackSchema = versionSchema.extend({ to: version });
export const revisionsQuerySchema = z.object({ before: version.optional(), limit: count(200).default(50) });
export const usersQuerySchema = z.object({
  after: z.string().min(1).optional(),
  afterOrgId: z.string().min(1).optional(),
  limit: count(1000).default(100),
});

/** A body's blueprint fields, as JSON would carry them, and the version that it was based on. */
export function readBody(body: unknown): { fields: Fields; version: number | undefined } {
  if (!isObject(body)) throw new KeelsonError("invalid_input", "The body must be a JSON object.");
  // Level by level, since a recursive walk is what such a body would overflow.
  let level: object[] = [body];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > MAX_DEPTH)
      throw new KeelsonError(
        "invalid_input",
        `The body is nested deeper than the limit of ${MAX_DEPTH} levels.`,
      );
    if (level.some(ArrayBuffer.isView))
      throw new KeelsonError("invalid_input", "The body holds binary data.");
    level = level.flatMap(Object.values).filter((value) => typeof value === "object" && value !== null);
  }
  const fields = Object.fromEntries(Object.entries(body).filter(([name]) => !FACTS.includes(name)));
  return { fields: JSON.parse(withinLimit(fields)), version: parse(versionSchema, body).version };
}

export function toDefinition(kind: Kind, fields: unknown): Definition {
  withinLimit(fields);
  return { kind, blueprint: parse<unknown>(SCHEMAS[kind], fields) } as Definition;
}

/** `fields` with the name of the entity that they are for. */
export function named({ kind, name }: EntityName, fields: Fields): Fields {
  const field = nameField(kind);
  if (fields[field] === undefined || fields[field] === name) return { [field]: name, ...fields };
  const message = "A name cannot be changed. Create one with the new name, and delete this one.";
  throw refusal("invalid_input", [{ path: [field], message }]);
}

export function tooLarge(): KeelsonError {
  return new KeelsonError("limit_exceeded", "The blueprint is larger than the limit of 1 MB.");
}

function withinLimit(fields: unknown): string {
  const json = JSON.stringify(fields);
  if (Buffer.byteLength(json) > MAX_BODY_BYTES) throw tooLarge();
  return json;
}
