// How a term occurs in a document, packed into the value of a posting: a byte each for how often it is
// stated and how often it is asked about, and above them the position where it first stands.

/** `occurrence` with one more use of the term. It is 0 before the first. */
export function withUse(occurrence: number, position: number, asked: boolean): number {
  if (Math.max(timesStated(occurrence), timesAsked(occurrence)) === 0xff) return occurrence;
  return (occurrence || (position & 0x3fff) << 16) + (asked ? 0x100 : 1);
}

export function timesStated(occurrence: number): number {
  return occurrence & 0xff;
}

export function timesAsked(occurrence: number): number {
  return (occurrence >> 8) & 0xff;
}

export function timesUsed(occurrence: number): number {
  return timesStated(occurrence) + timesAsked(occurrence);
}

export function firstPosition(occurrence: number): number {
  return occurrence >> 16;
}
