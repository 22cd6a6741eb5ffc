import { describeIssues, KeelsonError } from "@keelson/contracts";
import type * as z from "zod";

type Issue = z.core.$ZodIssue;
type Container = Record<PropertyKey, unknown>;

/**
 * Validates settings as people and environment variables give them: a number or a boolean may be in
 * quotes, and `null` means "not set". It corrects `settings` in place. `source` names them in errors.
 */
export function checkSettings<Output>(schema: z.ZodType<Output>, settings: unknown, source: string): Output {
  for (;;) {
    const result = schema.safeParse(settings, { error: missingMessage });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(closestIssues);
    const corrections = issues.filter((issue) => correct(settings, issue));
    if (corrections.length === 0)
      throw new KeelsonError("invalid_config", `${source}: ${describeIssues(issues)}`);
  }
}

function missingMessage({ code, input }: z.core.$ZodRawIssue): string | undefined {
  return code === "invalid_type" && input === undefined ? "This is required" : undefined;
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
  if (issue.code !== "invalid_type" || typeof parent[key] !== "string") return false;

  const text = parent[key].trim().toLowerCase();
  if (issue.expected === "boolean" && (text === "true" || text === "false")) parent[key] = text === "true";
  else if (issue.expected === "number" && /^-?\d+(\.\d+)?$/.test(text)) parent[key] = Number(text);
  return typeof parent[key] !== "string";
}
