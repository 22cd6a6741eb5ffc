import { describeIssues, errorMessage, KeelsonError } from "@keelson/contracts";
import * as z from "zod";

export function parseRequest<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.map((issue) =>
    issue.code === "custom" && issue.params?.namesItsField ? { message: issue.message } : issue,
  );
  throw new KeelsonError("invalid_input", describeIssues(issues));
}

/** `schema`, after a `check` that throws with a better or quicker message. Its JSON Schema is that of `schema`. */
export function checkedFirst<Schema extends z.ZodType>(
  check: (value: unknown) => unknown,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  return z.preprocess((value, context) => {
    try {
      check(value);
    } catch (error) {
      context.addIssue({ code: "custom", message: errorMessage(error), params: { namesItsField: true } });
    }
    return value;
  }, schema);
}
