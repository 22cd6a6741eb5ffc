const MENTION_OR_CONTROL = /<(?:[@#][A-Z0-9]+|!here|!channel|!everyone|!subteam\^[A-Z0-9]+)>|[&<>]/g;
const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** Slack reads `<…>` as a mention or a disguised link, so text must have these three characters escaped. */
export function escapeText(text: string, allowMentions: boolean): string {
  return text.replace(allowMentions ? MENTION_OR_CONTROL : /[&<>]/g, (match) => ESCAPES[match] ?? match);
}

export function unescapeText(text: string): string {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
