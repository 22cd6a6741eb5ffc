import type { ReactNode } from "react";
import { formatAgo } from "./format";

export function Time({ at }: { at: number | string }): ReactNode {
  const date = new Date(at);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {formatAgo(date.getTime())}
    </time>
  );
}
