import { KeelsonError } from "@keelson/contracts";
import { clip, oneLine } from "../excerpts.js";
import { walkHtml } from "../services/walk-html.js";

export interface SearchResult {
  title: string;
  url: string;
  snippet: string;
}

/** The results of a search page, without its adverts. A page of another shape is an error, and never "no results". */
export async function parseResults(html: string): Promise<SearchResult[]> {
  const blocks: SearchResult[] = [];
  let block: SearchResult | undefined;
  let part: "title" | "snippet" | undefined;
  let saysNoResults = false;

  await walkHtml(html, {
    open(_tag, attributes): (() => void) | undefined {
      const classes = attributes.class?.split(/\s+/) ?? [];
      saysNoResults ||= classes.includes("no-results") || classes.includes("result--no-result");
      if (classes.includes("result")) {
        block = { title: "", url: "", snippet: "" };
        if (!classes.includes("result--ad")) blocks.push(block);
      } else if (block && (classes.includes("result__a") || classes.includes("result__snippet"))) {
        part = classes.includes("result__a") ? "title" : "snippet";
        if (part === "title") block.url = destination(attributes.href ?? "");
        return (): void => {
          part = undefined;
        };
      }
      return undefined;
    },
    text(text): void {
      if (block && part) block[part] += text;
    },
  });

  const results = new Map<string, SearchResult>();
  for (const { title, url, snippet } of blocks) {
    if (!url || results.has(url)) continue;
    results.set(url, { title: clip(oneLine(title), 200), url, snippet: clip(oneLine(snippet), 500) });
  }
  if (results.size || saysNoResults) return [...results.values()];
  throw new KeelsonError(
    "provider_bad_response",
    "DuckDuckGo sent a page that is not a list of results, so the search was not done. Use another source.",
  );
}

/** Where a link leads, past DuckDuckGo's own redirect. Empty unless it is a web address. */
function destination(href: string): string {
  const link = URL.parse(href, "https://duckduckgo.com");
  const url =
    link?.hostname === "duckduckgo.com" && link.pathname === "/l/" ? link.searchParams.get("uddg") : href;
  return url && /^https?:\/\//i.test(url) && url.length <= 2000 ? url : "";
}
