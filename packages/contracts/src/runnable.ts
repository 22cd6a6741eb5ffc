import type { RunEvent } from "./events.js";
import type { MemoryProvider } from "./memory.js";
import type { InputPart } from "./messages.js";
import type { CallOptions } from "./model.js";

export type RunInput = string | InputPart[];

/** Everything that belongs to one run. A Runnable hands it down to its children. */
export interface RunContext extends CallOptions {
  /** Generated when absent. */
  runId?: string;
  /** Generated when absent, which starts a new conversation. */
  sessionId?: string;
  /** The owner. It must come from authentication, never from a request's body. */
  userId?: string;
}

/** Anything that can be served or nested. It holds no per-run state, so one object serves many runs at once. */
export interface Runnable {
  readonly kind: "agent" | "team" | "workflow";
  readonly name: string;
  readonly description?: string;
  /** The provider of its primary model: the only one that receives a caller's unaddressed API key. */
  readonly provider?: string;
  /** Where its conversations are kept. */
  readonly history?: MemoryProvider;
  /**
   * Starts with `run.started`, and ends with `run.completed` or throws. It starts no new work until
   * the consumer asks for the next event, so a consumer can store each event before its effects.
   */
  stream(input: RunInput, context?: RunContext): AsyncIterable<RunEvent>;
}
