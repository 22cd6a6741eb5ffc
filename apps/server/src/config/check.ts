import { describeIssues, KeelsonError } from "@keelson/contracts";
import type * as z from "zod";
import { explain } from "./explain.js";

type Issue = z.core.$ZodIssue;
type Container = Record<PropertyKey, unknown>;

const BOOLEAN = /^(?:(true|yes|on|1)|false|no|off|0)$/;

/**
 * Validates settings as people and environment variables give them: a number or a boolean may be in
 * quotes, a choice in any case, and `null` means "not set". It corrects `settings` in place. `source` names them in errors.
 */
export function checkSettings<Output>(schema: z.ZodType<Output>, settings: unknown, source: string): Output {
  for (;;) {
    const result = schema.safeParse(settings, { error: explain });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(closestIssues);
    const corrections = issues.filter((issue) => correct(settings, issue));
    if (corrections.length === 0)
      throw new KeelsonError("invalid_config", `${source}: ${describeIssues(issues)}`);
  }
}

/** A failed union only says "Invalid input". The branch that got furthest says why. */
function closestIssues(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const branch =
    issue.errors.find((issues) =>
      issues.some(({ code, path }) => code !== "invalid_type" || path.length > 0),
    ) ?? issue.errors[0];
  return branch?.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function correct(settings: unknown, issue: Issue): boolean {
  const key = issue.path.at(-1);
  const parent = issue.path
    .slice(0, -1)
    .reduce((value, step) => (value as Container)?.[step], settings) as Container;
  if (key === undefined || !parent) return false;
  if (parent[key] === null) return Reflect.deleteProperty(parent, key);
  const meant =
    typeof parent[key] === "string" ? meaningOf(parent[key].trim().toLowerCase(), issue) : undefined;
  if (meant === undefined || meant === parent[key]) return false;
  parent[key] = meant;
  return true;
}

function meaningOf(text: string, issue: Issue): unknown {
  if (issue.code === "invalid_value")
    return issue.values.find((value) => String(value).toLowerCase() === text);
  if (issue.code !== "invalid_type") return undefined;
  const word = issue.expected === "boolean" ? BOOLEAN.exec(text) : null;
  if (word) return word[1] !== undefined;
  return issue.expected === "number" && /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
}
