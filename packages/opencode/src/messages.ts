import { sumUsage, type Usage } from "@keelson/contracts";
import type { Message, Part } from "@opencode-ai/sdk/v2/client";
import { type Client, call } from "./api.js";
import { usageOf } from "./transcript.js";

export interface Entry {
  info: Message;
  parts: Part[];
}

const FIRST_PAGE = 16;
const POLL_TIMEOUT_MS = 10_000;

/** Goes on a prompt's text, so that any process can find the turn again. */
export function tagFor(turn: string): Record<string, string> {
  return { keelsonTurn: turn };
}

export function tagOf({ parts }: Entry): unknown {
  return parts.map((part) => part.type === "text" && part.metadata?.keelsonTurn).find(Boolean);
}

/** The session's messages from the first that `isStart` accepts, reading back no further than needed. */
export async function messagesFrom(
  client: Client,
  sessionID: string,
  isStart: (entry: Entry) => boolean,
): Promise<Entry[]> {
  for (let limit = FIRST_PAGE; ; limit *= 4) {
    const entries =
      (await call((options) => client.session.messages({ sessionID, limit }, options), POLL_TIMEOUT_MS)) ??
      [];
    const start = entries.findIndex(isStart);
    if (start >= 0) return entries.slice(start);
    if (entries.length < limit) return [];
  }
}

export async function isBusy(client: Client, session: string): Promise<boolean> {
  const statuses = await call((options) => client.session.status({}, options), POLL_TIMEOUT_MS);
  return (statuses?.[session]?.type ?? "idle") !== "idle";
}

/** What the subagents that a message started have spent. */
export async function subagentUsage(client: Client, { info, parts }: Entry): Promise<Usage> {
  const usages: Usage[] = [];
  for (const part of parts) {
    const session =
      part.type === "tool" &&
      part.tool === "task" &&
      "metadata" in part.state &&
      part.state.metadata?.sessionId;
    if (typeof session !== "string") continue;
    for (const entry of (await call((options) => client.session.messages({ sessionID: session }, options))) ??
      []) {
      if (entry.info.role === "assistant" && entry.info.time.created >= info.time.created)
        usages.push(usageOf(entry.info), await subagentUsage(client, entry));
    }
  }
  return sumUsage(...usages);
}
