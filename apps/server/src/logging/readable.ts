import { printable } from "../terminal.js";

/** A log entry for a person: `14:03:07 INFO  Request method=GET path=/health`. */
export function readable({ time, level, msg, error, ...fields }: Record<string, unknown>): string {
  const clock = new Date(String(time)).toTimeString().slice(0, 8);
  const pairs = Object.entries(fields).map(([name, value]) => {
    const plain = typeof value === "string" && /^[^\s"]+$/.test(value);
    return ` ${name}=${plain ? value : JSON.stringify(value)}`;
  });
  const text = `${msg}${pairs.join("")}${error === undefined ? "" : `\n${error}`}`;
  // Indented, so that a caller's line break cannot pass for a new entry.
  return `${clock} ${String(level).toUpperCase().padEnd(5)} ${printable(text).replaceAll("\n", "\n    ")}\n`;
}
