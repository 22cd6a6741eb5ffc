import type { ReactNode } from "react";
import { CopyButton } from "./button";
import { toJson } from "./format";

/** A text as it is, or any other value as JSON. */
export function Code({ label, value }: { label: string; value: unknown }): ReactNode {
  const text = typeof value === "string" ? value : toJson(value);
  return (
    <figure className="code">
      <figcaption>
        {label}
        <CopyButton text={text} label={`Copy ${label.toLowerCase()}`} />
      </figcaption>
      <pre>{text}</pre>
    </figure>
  );
}
