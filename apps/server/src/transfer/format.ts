import * as z from "zod";

export const EXPORT_FORMAT = 1;

const stored = z.object({
  key: z.string().min(1).max(512),
  value: z.custom<unknown>((value): boolean => value !== undefined, "This is required"),
  expiresAt: z.int().optional(),
});

/** An export is a header, every record, every log's entries in order, and an end that counts them. */
export const lineSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("keelson-export"), v: z.int() }),
  stored.extend({ type: z.literal("record") }),
  stored.extend({ type: z.literal("entry"), position: z.int().positive() }),
  z.object({ type: z.literal("end"), records: z.int(), entries: z.int() }),
]);

export type Line = z.infer<typeof lineSchema>;
export type EntryLine = Extract<Line, { type: "entry" }>;
