/** Drops the control characters with which a model's or a caller's text could command the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "");
}
