import type { JsonSchema, KeelsonError, Model, ToolCall, ToolResultPart, Usage } from "@keelson/contracts";

export interface VoiceProviderOptions {
  /** By default from the environment. A call's own key wins over it. */
  apiKey?: string;
  /** As in the provider's SDK. */
  baseURL?: string;
  /** The provider's name for a voice. */
  voice?: string;
}

/** A speech service. Get one from `openaiRealtime` or `geminiLive`. */
export interface VoiceProvider {
  /** Decides which per-call key it receives. */
  readonly provider: string;
  readonly modelId: string;
  /** A small text model of the same vendor, lent to a memory that has none. */
  readonly textModel: Model;
  /** Resolves once the service has accepted the setup. If it rejects, nothing is left open. */
  connect(setup: CallSetup): Promise<Connection>;
}

export interface CallSetup {
  instructions: string;
  history: readonly { role: "user" | "assistant"; text: string }[];
  tools: readonly { name: string; description: string; parameters: JsonSchema }[];
  output: "audio" | "text";
  turnDetection: "auto" | "manual";
  apiKey: string | undefined;
  /** Gives up on connecting. */
  signal: AbortSignal;
  emit(event: ProviderEvent): void;
}

export interface Connection {
  /** What has been sent and is not yet on the network. */
  readonly bufferedBytes: number;
  sendAudio(pcm: Uint8Array): void;
  sendText(text: string): void;
  endTurn(): void;
  /** The model goes on from them. */
  sendToolResults(results: readonly ToolResultPart[]): void;
  /** No more of the reply in progress is emitted. */
  cancelReply(): void;
  /** Makes the model forget what was not heard, if the service can. */
  truncate(replyId: string, heardMs: number): void;
  close(): void;
}

/** Errors in these hold no key. */
export type ProviderEvent =
  | { type: "speech.started" }
  /** With no text, it only keeps the speech's place until its transcript comes. */
  | { type: "user.delta"; id: string; text: string }
  | { type: "user.done"; id: string; text?: string }
  | { type: "reply.audio"; id: string; data: Uint8Array }
  | { type: "reply.text"; id: string; text: string }
  /** Every reply so far is whole. */
  | { type: "reply.done" }
  | { type: "turn.completed" }
  | { type: "tool.calls"; calls: ToolCall[] }
  | { type: "tool.canceled"; ids: readonly string[] }
  | { type: "usage"; usage: Usage }
  | { type: "error"; error: KeelsonError }
  | { type: "closed"; error: KeelsonError };
