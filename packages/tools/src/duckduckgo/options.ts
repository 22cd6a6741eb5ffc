import * as z from "zod";
import { baseUrlField, countField, field, prefixField, serviceUrl, timeoutField } from "../options.js";

export const MAX_RESULTS = 25;

export const duckDuckGoOptions = z.strictObject({
  maxResults: countField("How many results a search gives, unless the model asks for a number", 5, {
    max: MAX_RESULTS,
  }),
  region: field(
    z
      .string()
      .trim()
      .toLowerCase()
      .regex(/^[a-z]{2}-[a-z]{2,3}$/, { error: 'Expected a region such as "de-de"' })
      .default("wt-wt"),
    { type: "string", description: "A DuckDuckGo region, such as us-en or de-de. wt-wt is the whole world." },
  ),
  baseURL: baseUrlField(
    serviceUrl.default("https://html.duckduckgo.com"),
    "Where the /html/ search page is served",
  ),
  timeoutMs: timeoutField,
  prefix: prefixField,
});
