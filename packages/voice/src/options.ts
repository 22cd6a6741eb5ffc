import {
  type Caller,
  checkCounts,
  type InputAnswer,
  type InputRequest,
  KeelsonError,
  LONGEST_TIMER_MS,
  type RunContext,
} from "@keelson/contracts";
import type { AgentOptions } from "@keelson/core";
import type { Scope } from "@keelson/core/authoring";
import type { VoiceProvider } from "./providers/provider.js";

type SharedOptions = "name" | "instructions" | "tools" | "memory" | "toolTimeoutMs" | "maxToolOutputBytes";

export interface VoiceAgentOptions extends Pick<AgentOptions, SharedOptions> {
  /** `openaiRealtime(…)` or `geminiLive(…)`. */
  provider: VoiceProvider;
  /** `audio`, the default, comes with its transcript. */
  output?: "audio" | "text";
  /** With `manual`, as for push-to-talk, the user's turn ends at `endTurn()`. By default the provider listens for it. */
  turnDetection?: "auto" | "manual";
  /** The most rounds of tool calls with no word from the user. 25 by default. */
  maxSteps?: number;
  /** An approval that is not given in this time is denied. 1 minute by default. */
  approvalTimeoutMs?: number;
  /** 15 s by default. */
  connectTimeoutMs?: number;
  /** 1 hour by default. */
  maxDurationMs?: number;
  /** The most that may wait for a slow reader, or for a slow provider. 8 MB each by default. */
  maxBufferedBytes?: number;
  /** Hears of turns that could not be stored, and of faults that have no code. It prints them by default. */
  onError?(error: unknown): void;
}

export interface VoiceCallOptions
  extends Caller,
    Pick<RunContext, "sessionId" | "signal" | "apiKey" | "keys"> {
  /** Answers approvals, which are denied without it. `signal` fires when the answer is no longer wanted. */
  onInput?(request: InputRequest, options: { signal: AbortSignal }): InputAnswer | Promise<InputAnswer>;
}

export interface CallScope extends Scope {
  askPerson: VoiceCallOptions["onInput"];
  /** Once the user has been forgotten, no more of the call is stored. */
  wasForgotten(): Promise<boolean>;
}

export type VoiceSettings = Required<Omit<VoiceAgentOptions, "instructions" | "tools" | "memory">>;

export function settingsOf(options: VoiceAgentOptions): VoiceSettings {
  const { name = "voice", provider, output = "audio", turnDetection = "auto" } = options;
  const refuse = (problem: string): never => {
    throw new KeelsonError("invalid_config", `Voice agent "${name}" ${problem}.`);
  };
  if (typeof provider?.connect !== "function")
    refuse('needs a `provider`, such as openaiRealtime("gpt-realtime") from @keelson/voice');
  if (!["audio", "text"].includes(output)) refuse('takes "audio" or "text" as its `output`');
  if (!["auto", "manual"].includes(turnDetection)) refuse('takes "auto" or "manual" as its `turnDetection`');
  const counts = {
    maxSteps: options.maxSteps ?? 25,
    toolTimeoutMs: options.toolTimeoutMs ?? 120_000,
    maxToolOutputBytes: options.maxToolOutputBytes ?? 100_000,
    approvalTimeoutMs: options.approvalTimeoutMs ?? 60_000,
    connectTimeoutMs: options.connectTimeoutMs ?? 15_000,
    maxDurationMs: options.maxDurationMs ?? 3_600_000,
    maxBufferedBytes: options.maxBufferedBytes ?? 8 * 2 ** 20,
  };
  checkCounts(`Voice agent "${name}"`, counts);
  counts.maxDurationMs = Math.min(counts.maxDurationMs, LONGEST_TIMER_MS);
  return { name, provider, output, turnDetection, onError: neverThrowing(options.onError), ...counts };
}

/** A listener's own fault must not stop a call from ending, or its turns from being stored. */
export function neverThrowing(onError: (error: unknown) => void = console.error): (error: unknown) => void {
  return (error): void => void (async (): Promise<void> => onError(error))().catch(console.error);
}
