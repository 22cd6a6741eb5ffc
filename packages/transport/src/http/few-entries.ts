import * as z from "zod";

const MAX_ENTRIES = 1000;

/**
 * Refuses a long list or a wide object before its entries are looked at. A body within the size limit
 * can hold millions of them, and validating each would stall the server for many seconds.
 */
export function withFewEntries<Schema extends z.ZodType>(schema: Schema): z.ZodPipe<z.ZodCustom, Schema> {
  const message = `It has more than the limit of ${MAX_ENTRIES} entries.`;
  return z.pipe(
    z.custom((value) => countEntries(value) <= MAX_ENTRIES, message),
    schema,
  );
}

function countEntries(value: unknown): number {
  if (Array.isArray(value)) return value.length;
  return typeof value === "object" && value !== null ? Object.keys(value).length : 0;
}
