import { KeelsonError, type ToolContext } from "@keelson/contracts";
import * as z from "zod";
import type { SlackApi } from "./api.js";

const MAX_LOOKUP_PAGES = 10;

/** Only an empty cursor marks the end: a page may be short, or even empty, before then. */
export const paged = z.object({
  response_metadata: z.object({ next_cursor: z.string().optional() }).optional(),
});

export function nextCursor(page: z.output<typeof paged>): string | undefined {
  return page.response_metadata?.next_cursor || undefined;
}

const note = z
  .object({ value: z.string() })
  .transform(({ value }) => value || undefined)
  .optional();

const channelPage = paged.extend({
  channels: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      is_private: z.boolean().optional(),
      is_member: z.boolean().optional(),
      topic: note,
    }),
  ),
});

export async function listChannels(
  api: SlackApi,
  args: { cursor?: string; limit: number; types?: string },
  context: ToolContext,
): Promise<{ channels: z.output<typeof channelPage>["channels"]; nextCursor?: string }> {
  const page = await api("conversations.list", { ...args, exclude_archived: true }, channelPage, context);
  return { channels: page.channels, nextCursor: nextCursor(page) };
}

/** People name channels, and most of Slack's methods take only ids. */
export async function channelId(api: SlackApi, channel: string, context: ToolContext): Promise<string> {
  if (/^[CDG][A-Z0-9]+$/.test(channel)) return channel;
  const name = channel.replace(/^#/, "").toLowerCase();
  let cursor: string | undefined;
  for (let pages = 0; pages < MAX_LOOKUP_PAGES; pages++) {
    const page = await listChannels(api, { cursor, limit: 999 }, context);
    const found = page.channels.find((candidate) => candidate.name === name);
    if (found) return found.id;
    cursor = page.nextCursor;
    if (!cursor) break;
  }
  throw new KeelsonError(
    "not_found",
    `No public channel #${name} was found. Use an id from the list of channels.`,
  );
}
