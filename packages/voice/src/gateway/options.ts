import type { Authenticate } from "@keelson/contracts";
import type { VoiceAgent } from "../voice-agent.js";

export interface VoiceGatewayOptions {
  /** A Socket.IO `Server`. Typed by its shape, so that apps without that package still compile. */
  io: { of(namespace: string): unknown };
  agents: readonly VoiceAgent[];
  /** Such as `bearerAuth` from @keelson/transport. The user that it names owns the call. */
  authenticate: Authenticate;
  /** "/voice" by default. */
  namespace?: string;
  /** Calls at once, in this process. 100 by default. */
  maxSessions?: number;
  /** For one user or, for callers with no identity, one address. 3 by default. */
  maxSessionsPerUser?: number;
  /** The largest piece of audio. 256 KB by default. */
  maxAudioBytes?: number;
  /** How often a call's credentials are checked again. 5 s by default. */
  reauthenticateMs?: number;
  /** Hears of faults that have no code, whose details a client is not told. It prints them by default. */
  onError?(error: unknown): void;
}
