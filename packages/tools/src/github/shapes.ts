import type { Tool } from "@keelson/contracts";
import * as z from "zod";
import { clip } from "../excerpts.js";

export interface ToolGroup {
  reading: Tool[];
  writing: Tool[];
}

export const name = z
  .string()
  .regex(/^[\w.-]{1,100}$/, { error: 'Expected one name, with no "/" or spaces' });
export const inRepo = z.object({
  owner: name.describe("A user or organization"),
  repo: name.describe("Without its owner"),
});
export const numbered = inRepo.extend({ number: z.int().min(1) });
export const page = z.int().min(1).optional().describe("For more, the nextPage of the last call");
export const stateFilter = z.enum(["open", "closed", "all"]).optional().describe("The default is open");
export const title = z.string().min(1).max(256);
export const markdown = z.string().max(65_536).describe("Markdown");

/** GitHub sends null for a field with no value. Left out, it costs no tokens. */
export function maybe<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

/** A comment or a diff. Lists of these have shorter pages, to keep a result small. */
export const longText = maybe(z.string().transform((text) => clip(text, 4000)));
export const LONG_TEXTS_PER_PAGE = 15;

export const login = z.object({ login: z.string() }).transform((user) => user.login);

/** What issues and pull requests share. */
export const ticket = z.object({
  number: z.number(),
  title: z.string(),
  state: z.string(),
  html_url: maybe(z.string()),
  user: maybe(login),
  labels: maybe(
    z.array(z.union([z.string(), z.object({ name: z.string() }).transform((label) => label.name)])),
  ),
  updated_at: maybe(z.string()),
});

export const ticketDetails = {
  body: maybe(z.string()),
  assignees: maybe(z.array(login)),
  created_at: maybe(z.string()),
  closed_at: maybe(z.string()),
};

export const created = z.object({ number: z.number(), state: maybe(z.string()), html_url: z.string() });
