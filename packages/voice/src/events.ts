import type { ErrorInfo, ToolCall, ToolResultPart, Usage } from "@keelson/contracts";

export type VoiceEvent =
  | { type: "audio"; replyId: string; data: Uint8Array }
  /** The user has begun to speak. */
  | { type: "speech.started" }
  | { type: "transcript.delta"; role: "user" | "assistant"; id: string; text: string }
  /** All that one side said. An `interrupted` event may still shorten a reply. */
  | { type: "transcript"; role: "user" | "assistant"; id: string; text: string }
  /** Stop playing this reply, and drop what is left of it. `text` is the part that was heard. */
  | { type: "interrupted"; replyId: string; heardMs: number; text: string }
  | { type: "tool.started"; call: ToolCall }
  | { type: "tool.completed"; result: ToolResultPart }
  /** The model has answered, and it is the user's turn. Its audio may still be playing. */
  | { type: "turn.completed" }
  /** The call's total so far. */
  | { type: "usage"; usage: Usage }
  /** The call goes on. */
  | { type: "error"; error: ErrorInfo }
  /** Always the last event. The turns have been stored by then. */
  | { type: "closed"; usage: Usage; error?: ErrorInfo };

/** How much of one reply's audio a client has played. */
export interface PlaybackPosition {
  replyId: string;
  playedMs: number;
}
