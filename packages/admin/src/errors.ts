import { describeIssues, type ErrorCode, KeelsonError } from "@keelson/contracts";
import type * as z from "zod";
import type { Path } from "./fields.js";
import type { EntityName } from "./kinds.js";

/** What is wrong with one field. The path is empty if it concerns the whole. */
export interface Issue {
  path: Path;
  message: string;
}

interface Details {
  issues?: Issue[];
  usedBy?: EntityName[];
  version?: number;
}

const MAX_ISSUES = 100;

/** A refusal with facts that a form can act on. */
export class AdminError extends KeelsonError {
  readonly details: Details;

  constructor(code: ErrorCode, message: string, details: Details) {
    super(code, message);
    this.details = details;
  }
}

export function refusal(code: ErrorCode, issues: readonly Issue[]): AdminError {
  return new AdminError(code, describeIssues(issues), { issues: issues.slice(0, MAX_ISSUES) });
}

export function issuesOf(error: KeelsonError): Issue[] {
  return (error instanceof AdminError && error.details.issues) || [{ path: [], message: error.message }];
}

export function parse<Output>(schema: z.ZodType<Output>, value: unknown): Output {
  const { data, error } = schema.safeParse(value, {
    error: ({ code, input }): string | undefined =>
      code === "invalid_type" && input === undefined ? "Required" : undefined,
  });
  if (error) throw refusal("invalid_input", toIssues(error.issues, []));
  return data;
}

function toIssues(issues: readonly z.core.$ZodIssue[], base: Path): Issue[] {
  return issues.flatMap((issue): Issue[] => {
    const path = [...base, ...(issue.path as Path)];
    if (issue.code === "unrecognized_keys") {
      // An odd name may be a secret that was pasted in the wrong place.
      return issue.keys.map((key) => ({
        path: /^[A-Za-z_]{1,24}$/.test(key) ? [...path, key] : path,
        message: "Unknown field",
      }));
    }
    // Of a union's branches, the one of the value's own type says what is really wrong.
    const meant =
      issue.code === "invalid_union"
        ? issue.errors.find((branch) => !branch.some(isOfAnotherType))
        : undefined;
    return meant ? toIssues(meant, path) : [{ path, message: issue.message }];
  });
}

function isOfAnotherType({ code, path }: z.core.$ZodIssue): boolean {
  return path.length === 0 && (code === "invalid_type" || code === "invalid_value");
}
