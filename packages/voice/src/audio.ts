/** All audio, in and out, is 16-bit little-endian mono PCM at this rate. */
export const SAMPLE_RATE = 24_000;

export const BYTES_PER_MS = (SAMPLE_RATE * 2) / 1000;

export function toBase64({ buffer, byteOffset, byteLength }: Uint8Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}
