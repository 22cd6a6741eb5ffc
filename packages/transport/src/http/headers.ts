/** A header's first value. A blank one counts as absent. */
export function headerValue(value: string | string[] | undefined): string | undefined {
  return (Array.isArray(value) ? value[0] : value)?.trim() || undefined;
}

export function fitsInHeader(secret: string): boolean {
  return /^[!-~]+$/.test(secret);
}
