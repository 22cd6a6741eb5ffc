import type { Message } from "@a2a-js/sdk";
import type { LoggedEvent } from "@keelson/contracts";
import { digest } from "@keelson/core/authoring";
import { placesOfData, toRunInput } from "./parts.js";

/** What a run's log keeps of an A2A message, beyond what the agent is given. It is the event's `metadata.a2a`. */
export interface MessageNote {
  messageId: string;
  /** Equal for a message that is sent again. Clients do reuse ids, so it covers the content too. */
  fingerprint: string;
  metadata?: { agentName: string };
  /** The indexes of the parts that were sent as data. */
  dataParts?: number[];
  /** The words of an answer. */
  text?: string;
}

export function noteFor({ messageId, contextId, taskId, parts, metadata }: Message): MessageNote {
  const agentName: unknown = metadata?.agentName;
  return {
    messageId,
    fingerprint: digest(messageId, taskId || contextId, toRunInput(parts)),
    // The rest of the metadata is not kept: callers put credentials there, and nothing here reads it.
    metadata: typeof agentName === "string" ? { agentName } : undefined,
    dataParts: placesOfData(parts),
  };
}

export function noteOf(event: LoggedEvent): MessageNote | undefined {
  return "metadata" in event ? (event.metadata?.a2a as MessageNote | undefined) : undefined;
}
