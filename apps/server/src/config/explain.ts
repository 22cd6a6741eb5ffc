import { didYouMean } from "@keelson/contracts";
import * as z from "zod";

// What other frameworks call these.
const SYNONYMS: Readonly<Record<string, string>> = {
  systemPrompt: "instructions",
  system: "instructions",
  prompt: "instructions",
  maxTokens: "maxOutputTokens",
  database: "storage",
};

/** Zod's error map: a message with a suggestion, where there is one to make. It never quotes a value. */
export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys" && issue.inst instanceof z.ZodObject) {
    const { shape } = issue.inst;
    return issue.keys.map((key) => `Unrecognized key: "${key}".${suggestKey(key, shape)}`).join(" ");
  }
  if (issue.code === "invalid_value") {
    const choices = issue.values.map((value) => JSON.stringify(value)).join(", ");
    return `Expected one of ${choices}.${didYouMean(String(issue.input), issue.values.map(String))}`;
  }
  if (issue.code === "too_small" && issue.origin === "string")
    return "This is empty. Give a value, or leave the key out";
  if (issue.code !== "invalid_type") return undefined;
  if (issue.input === undefined) return "This is required";
  if (issue.expected === "number") return "Expected a number, such as 30 or 0.5";
  if (issue.expected === "boolean") return "Expected true or false";
  return issue.expected === "array" ? "Expected a list, in square brackets" : undefined;
}

function suggestKey(key: string, shape: z.ZodRawShape): string {
  const known = Object.keys(shape);
  const nested = Object.entries(shape).flatMap(([name, field]) => {
    const section = field instanceof z.ZodOptional ? field.unwrap() : field;
    return section instanceof z.ZodObject
      ? Object.keys(section.shape).map((inner) => `${name}.${inner}`)
      : [];
  });
  const meant = known.find((name) => name === SYNONYMS[key]) ?? key;
  return didYouMean(meant, [...known, ...nested]) || ` The keys here are: ${known.join(", ")}.`;
}
