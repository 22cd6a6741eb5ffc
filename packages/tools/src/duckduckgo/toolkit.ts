import { defineTool, type Tool } from "@keelson/contracts";
import * as z from "zod";
import { offerTools, type PrefixOption } from "../offer-tools.js";
import { parseOptions } from "../options.js";
import { type Refusal, type Reply, retryAfterMs, Service } from "../services/service.js";
import { Toolkit } from "../toolkit.js";
import { duckDuckGoOptions, MAX_RESULTS } from "./options.js";
import { parseResults, type SearchResult } from "./parse-results.js";

export interface DuckDuckGoToolkitOptions extends PrefixOption {
  maxResults?: number;
  /** Such as "us-en" or "de-de". */
  region?: string;
  baseURL?: string;
  timeoutMs?: number;
}

/** Web search. DuckDuckGo has no API for it, so this reads the page that it serves to browsers without JavaScript. */
export class DuckDuckGoToolkit extends Toolkit {
  readonly name: string = "duckduckgo";
  readonly #tools: Tool[];

  constructor(options?: DuckDuckGoToolkitOptions) {
    super();
    const settings = parseOptions(this.name, duckDuckGoOptions, options);
    const service = new Service({ name: "DuckDuckGo", timeoutMs: settings.timeoutMs, refusal });
    const url = `${settings.baseURL.replace(/(\/html)?\/*$/, "")}/html/`;
    const search = defineTool({
      name: "duckduckgo_search",
      description: "Search the web",
      parameters: z.object({
        query: z.string().trim().min(1).max(499),
        maxResults: z.int().min(1).max(MAX_RESULTS).optional(),
      }),
      execute: ({ query, maxResults = settings.maxResults }, { signal }): Promise<SearchResult[]> =>
        service.call({ signal, bucket: "search", changes: false }, async (fetch) => {
          const response = await fetch(url, {
            method: "POST",
            headers: { "user-agent": "Mozilla/5.0 (compatible; Keelson)" },
            body: new URLSearchParams({ q: query, b: "", kl: settings.region }),
            // A "!bang" in the query redirects to any site at all.
            redirect: "manual",
          });
          return (await parseResults(await response.text())).slice(0, maxResults);
        }),
    });
    this.#tools = offerTools(settings, [search]);
  }

  getTools(): Tool[] {
    return [...this.#tools];
  }
}

function refusal({ status, headers, text }: Reply): Refusal | undefined {
  // It turns a busy client away with a CAPTCHA, often under status 202.
  if ([202, 403, 418, 429].includes(status) || /<form[^<>]{1,500}id="challenge-form"/.test(text)) {
    return { waitMs: retryAfterMs(headers) ?? 60_000 };
  }
  if (status < 300) return undefined;
  const advice = status < 400 ? 'Leave out words that start with "!" or "\\".' : "Use another source.";
  return { code: "provider_rejected", message: `DuckDuckGo answered with status ${status}. ${advice}` };
}
