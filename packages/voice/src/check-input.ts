import { KeelsonError } from "@keelson/contracts";
import type { PlaybackPosition } from "./events.js";

const MAX_AUDIO_BYTES = 2 ** 20;
const MAX_TEXT_BYTES = 100_000;
const FORMAT = "Send raw 16-bit mono PCM at 24 kHz.";
// The first bytes of WAV, Ogg and WebM, which the services would play as noise.
const CONTAINER = /^(52494646.{8}57415645|4f676753|1a45dfa3)/;

export function checkAudio(pcm: Uint8Array): Uint8Array {
  if (!(pcm instanceof Uint8Array))
    throw new KeelsonError("invalid_input", `Audio must be bytes, such as a Buffer. ${FORMAT}`);
  if (pcm.byteLength > MAX_AUDIO_BYTES)
    throw new KeelsonError(
      "limit_exceeded",
      `A piece of audio is past the limit of ${MAX_AUDIO_BYTES} bytes.`,
    );
  if (CONTAINER.test(Buffer.from(pcm.subarray(0, 12)).toString("hex")))
    throw new KeelsonError("invalid_input", `This is a WAV, Ogg or WebM file. ${FORMAT}`);
  if (pcm.byteLength % 2 !== 0)
    throw new KeelsonError("invalid_input", `The audio has an odd number of bytes. ${FORMAT}`);
  return pcm;
}

export function checkText(text: string): void {
  if (typeof text !== "string" || !text.trim())
    throw new KeelsonError("invalid_input", "The text must be a string that is not empty.");
  if (Buffer.byteLength(text) > MAX_TEXT_BYTES)
    throw new KeelsonError("limit_exceeded", `The text is past the limit of ${MAX_TEXT_BYTES} bytes.`);
}

export function checkPosition(position: PlaybackPosition): PlaybackPosition {
  const { replyId, playedMs } = { ...position };
  if (typeof replyId === "string" && Number.isFinite(playedMs) && playedMs >= 0) return { replyId, playedMs };
  throw new KeelsonError(
    "invalid_input",
    "A position is { replyId, playedMs }, with playedMs at 0 or above.",
  );
}
