import { defineTool, type Tool, type ToolContext } from "@keelson/contracts";
import * as z from "zod";
import { clip } from "../excerpts.js";
import type { SlackApi } from "./api.js";
import { channelId, listChannels, nextCursor, paged } from "./channels.js";
import { escapeText, unescapeText } from "./markup.js";

// The most that Slack gives to an app that is distributed outside its Marketplace.
const MESSAGES_PER_PAGE = 15;

const channel = z.string().trim().min(1).max(100).describe("A channel's id, or a public channel's #name");
const cursor = z.string().max(1000).optional().describe("For more, the nextCursor of the last call");
const timestamp = z
  .string()
  .regex(/^\d+\.\d+$/, { error: 'Expected a message\'s ts, such as "1712345678.000200"' });
const optionalText = z.string().optional();

const message = z
  .object({
    ts: z.string(),
    user: optionalText,
    bot_id: optionalText,
    subtype: optionalText,
    thread_ts: optionalText,
    reply_count: z.number().optional(),
    text: optionalText,
    // Alerts from other apps often have all their words here.
    attachments: z.array(z.object({ text: optionalText, fallback: optionalText })).default([]),
    files: z.array(z.object({ name: optionalText })).optional(),
  })
  .transform(({ text, attachments, ...rest }) => {
    const words = [text, ...attachments.map((attached) => attached.text ?? attached.fallback)];
    return { ...rest, text: clip(unescapeText(words.filter(Boolean).join("\n")), 4000) };
  });

const messagePage = paged.extend({ messages: z.array(message) });

const user = z.object({
  id: z.string(),
  name: optionalText,
  real_name: optionalText,
  tz: optionalText,
  is_bot: z.boolean().optional(),
  deleted: z.boolean().optional(),
});

export function readingTools(api: SlackApi): Tool[] {
  async function read(
    method: string,
    args: { channel: string; cursor?: string; ts?: string },
    context: ToolContext,
  ): Promise<object> {
    const id = await channelId(api, args.channel, context);
    const page = await api(method, { ...args, channel: id, limit: MESSAGES_PER_PAGE }, messagePage, context);
    return { channel: id, messages: page.messages, nextCursor: nextCursor(page) };
  }

  return [
    defineTool({
      name: "slack_list_channels",
      description: "List Slack channels",
      parameters: z.object({ includePrivate: z.boolean().optional(), cursor }),
      execute: ({ includePrivate, cursor }, context): Promise<object> =>
        listChannels(
          api,
          { cursor, limit: 100, types: includePrivate ? "public_channel,private_channel" : undefined },
          context,
        ),
    }),
    defineTool({
      name: "slack_read_messages",
      description: "Read a Slack channel's messages, newest first",
      parameters: z.object({ channel, cursor }),
      execute: (args, context): Promise<object> => read("conversations.history", args, context),
    }),
    defineTool({
      name: "slack_read_thread",
      description: "Read a Slack thread, oldest first",
      parameters: z.object({ channel, ts: timestamp.describe("The ts of its first message"), cursor }),
      execute: (args, context): Promise<object> => read("conversations.replies", args, context),
    }),
    defineTool({
      name: "slack_get_user",
      description: "Look up who a Slack user id is",
      parameters: z.object({ user: z.string().min(1).max(100) }),
      execute: async (args, context): Promise<object> =>
        (await api("users.info", args, z.object({ user }), context)).user,
    }),
  ];
}

export function writingTools(api: SlackApi, allowMentions: boolean): Tool[] {
  return [
    defineTool({
      name: "slack_send_message",
      description: "Send a Slack message, or reply in a thread",
      parameters: z.object({
        channel,
        // Slack cuts a longer message short.
        text: z
          .string()
          .min(1)
          .max(40_000)
          .describe(
            `Slack mrkdwn, with links as bare URLs. ${allowMentions ? "<@USER_ID> mentions someone." : "Mentions are not available."}`,
          ),
        threadTs: timestamp.optional().describe("To reply, the ts of the thread's first message"),
      }),
      execute({ channel, text, threadTs }, context): Promise<object> {
        // To preview a link, Slack would fetch it, with whatever the model put in the address.
        const args = {
          channel,
          text: escapeText(text, allowMentions),
          thread_ts: threadTs,
          unfurl_links: false,
          unfurl_media: false,
        };
        return api("chat.postMessage", args, z.object({ channel: z.string(), ts: z.string() }), context);
      },
    }),
    defineTool({
      name: "slack_add_reaction",
      description: "React to a Slack message",
      parameters: z.object({
        channel,
        ts: timestamp,
        emoji: z.string().min(1).max(100).describe("A name, such as thumbsup"),
      }),
      async execute({ channel, ts, emoji }, context): Promise<object> {
        const args = {
          channel: await channelId(api, channel, context),
          timestamp: ts,
          name: emoji.replace(/^:|:$/g, ""),
        };
        return api("reactions.add", args, z.object({ ok: z.boolean() }), context);
      },
    }),
  ];
}
