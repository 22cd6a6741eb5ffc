import { describeIssues, didYouMean, type Json, KeelsonError, LONGEST_TIMER_MS } from "@keelson/contracts";
import * as z from "zod";

/** One setting of a toolkit, in enough detail to draw a form. */
export interface ConfigField {
  name: string;
  /** A list holds strings, and a record maps strings to strings. */
  type: "string" | "number" | "boolean" | "list" | "record";
  required: boolean;
  /** Mask it in replies and encrypt it at rest. */
  secret: boolean;
  /** It decides which of the host's files or networks are reached, so not every caller should set it. */
  privileged: boolean;
  description: string;
  format?: "path" | "url";
  choices?: string[];
  default?: Json;
}

type FieldFacts = Pick<ConfigField, "type" | "description"> & Partial<ConfigField>;

const facts = new WeakMap<z.ZodType, FieldFacts>();

/** Makes a schema into an option that the catalog can describe. A form's blank field counts as absent. */
export function field<Value>(schema: z.ZodType<Value>, about: FieldFacts): z.ZodType<Value> {
  const option = z.preprocess((value) => (value === null || value === "" ? undefined : value), schema);
  facts.set(option, about);
  return option;
}

export function describeFields(schema: z.ZodObject): ConfigField[] {
  return Object.entries<z.ZodType>(schema.shape).flatMap(([name, option]) => {
    const about = facts.get(option);
    if (!about) return [];
    const absent = option.safeParse(undefined);
    const fallback = absent.data === undefined ? {} : { default: absent.data as Json };
    return { name, required: !absent.success, secret: false, privileged: false, ...about, ...fallback };
  });
}

/** Validates a toolkit's options. No message repeats a value, since any of them could be a misplaced secret. */
export function parseOptions<Schema extends z.ZodObject>(
  toolkit: string,
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const result = schema.safeParse(options ?? {}, {
    error: (issue): string | undefined => {
      if (issue.code === "invalid_type" && issue.input === undefined) return "Required";
      if (issue.code !== "unrecognized_keys") return undefined;
      const keys = issue.keys.map((key) => (/^[A-Za-z_]{1,24}$/.test(key) ? `"${key}"` : "(name withheld)"));
      const known = describeFields(schema).map(({ name }) => name);
      const hint = didYouMean(issue.keys[0] ?? "", known);
      return `Unknown option ${keys.join(", ")}. The options are: ${known.join(", ") || "none"}${hint && `.${hint}`}`;
    },
  });
  if (result.success) return result.data;
  const problems = describeIssues(result.error.issues);
  throw new KeelsonError(
    "invalid_config",
    `Toolkit "${toolkit}": ${problems}${problems.endsWith("?") ? "" : "."}`,
    // For a form, which shows each problem at its field.
    { cause: result.error.issues.map(({ path, message }) => ({ path, message })) },
  );
}

export function countField(
  description: string,
  fallback: number,
  { min = 1, max = LONGEST_TIMER_MS } = {},
): z.ZodType<number> {
  const unquote = (value: unknown): unknown =>
    typeof value === "string" && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value;
  const count = z
    .int({ error: `Expected a whole number from ${min} to ${max}` })
    .min(min)
    .max(max);
  return field(z.preprocess(unquote, count.default(fallback)), { type: "number", description });
}

export function flagField(description: string, more?: Partial<ConfigField>): z.ZodType<boolean> {
  const unquote = (value: unknown): unknown =>
    typeof value === "string" && /^\s*(true|false)\s*$/i.test(value) ? /true/i.test(value) : value;
  const flag = z.boolean({ error: "Expected true or false" }).default(false);
  return field(z.preprocess(unquote, flag), { type: "boolean", description, ...more });
}

export const serviceUrl = z
  .url({ protocol: /^https?$/, error: "Expected an http:// or https:// address", abort: true })
  .refine((url) => !/[?#]/.test(url) && !new URL(url).username && !new URL(url).password, {
    error: "Leave the user name, password, query and fragment out of the address",
  });

export function baseUrlField<Value>(schema: z.ZodType<Value>, description: string): z.ZodType<Value> {
  return field(schema, { type: "string", format: "url", privileged: true, description });
}

// `fetch` quotes a header that it refuses, so a malformed token must never get that far.
export const tokenText = z
  .string()
  .trim()
  .regex(/^[!-~]+$/, { error: "Expected the token alone, with no spaces, line breaks or accents" });

export function tokenField<Value>(schema: z.ZodType<Value>, description: string): z.ZodType<Value> {
  return field(schema, { type: "string", secret: true, description });
}

export const timeoutField = countField("How long one request may take, in milliseconds", 30_000);

const POLICIES = ["ask", "allow", "off"] as const;

export const writesField = field(z.enum(POLICIES).default("ask"), {
  type: "string",
  choices: [...POLICIES],
  description:
    "Calls that change something wait for approval (ask), run at once (allow), or are left out (off)",
});

export const prefixField = field(
  z
    .string()
    .regex(/^[A-Za-z_][\w-]{0,23}$/, {
      error: 'Use up to 24 letters, digits, "_" or "-", starting with a letter',
    })
    .optional(),
  { type: "string", description: "Goes before each tool's name, to tell two toolkits of a kind apart" },
);
