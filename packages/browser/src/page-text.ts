/** `events` is what happened during an action, such as a dialog. Pages word those too. */
export type PageTextKind = "snapshot" | "text" | "events";

/** Marks text as a page's. The page cannot end the marking, or start another. */
export function untrusted(kind: PageTextKind, text: string): string {
  const inert = text.replace(/<(?=[\s/]*untrusted)/gi, "&lt;");
  return `<untrusted-page kind="${kind}">\n${inert}\n</untrusted-page>`;
}

/** Finds the block of one kind, also where a size limit has cut off its end. */
export function blockOf(kind: PageTextKind): RegExp {
  return new RegExp(`<untrusted-page kind="${kind}">\\n([^]*?)(?:\\n</untrusted-page>|$)`);
}

/** One stretch of `text`, marked, and how to get the next. */
export function excerpt(
  kind: "snapshot" | "text",
  { heading, text }: { heading: string; text: string },
  { offset, maxChars }: { offset: number; maxChars: number },
): string {
  if (offset > 0 && offset >= text.length) return `There are only ${text.length} characters.`;
  let end = offset + maxChars;
  if (end >= text.length) return untrusted(kind, `${heading}\n${text.slice(offset)}`);
  const lineEnd = text.lastIndexOf("\n", end - 1) + 1;
  if (lineEnd > offset + maxChars / 2) end = lineEnd;
  const tool = kind === "text" ? "browser_extract" : "browser_snapshot";
  return (
    `${untrusted(kind, `${heading}\n${text.slice(offset, end)}`)}\n` +
    `That is characters ${offset} to ${end} of ${text.length}. For more, call ${tool} with offset ${end}.`
  );
}
