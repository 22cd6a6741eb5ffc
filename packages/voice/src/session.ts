import type { Usage } from "@keelson/contracts";
import type { PlaybackPosition, VoiceEvent } from "./events.js";

/** One call. Read its events with `for await`, in one place. Leaving the loop ends the call. */
export interface VoiceSession extends AsyncIterable<VoiceEvent> {
  readonly sessionId: string;
  readonly usage: Usage;
  /** Resolves, and never rejects, once the call has ended and its turns are stored. */
  readonly closed: Promise<void>;
  /** 16-bit mono PCM at 24 kHz, in pieces of up to 1 MB. */
  sendAudio(pcm: Uint8Array): void;
  /** A typed turn. It interrupts the model. */
  sendText(text: string): void;
  /** Says that the audio has stopped: the button was let go, or the microphone muted. */
  endTurn(): void;
  /** Without these reports, audio is taken to play from the moment that it arrives. */
  reportPlayback(position: PlaybackPosition): void;
  /** Stops the model, and keeps only what was heard. The user's speech does this by itself. */
  interrupt(position?: PlaybackPosition): void;
  close(): Promise<void>;
}
