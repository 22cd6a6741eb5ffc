import { LONGEST_TIMER_MS } from "@keelson/contracts";
import * as z from "zod";

// No message here quotes a value, since any of them may be a secret.

function unquote(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const word = value.trim().toLowerCase();
  if (word === "true" || word === "false") return word === "true";
  return /^\d+$/.test(word) ? Number(word) : value;
}

const asList = (value: unknown): unknown => (typeof value === "string" ? [value] : value);

const flag = z.preprocess(unquote, z.boolean("Expected true or false"));

const text = z.preprocess(
  (value) => (typeof value === "number" || typeof value === "boolean" ? String(value) : value),
  z.string("Expected text").refine((value) => !value.includes("\0"), "Must not hold a NUL character"),
);

const word = text.pipe(z.string().trim().min(1, "Must not be empty"));

const address = z
  .url({ protocol: /^https?$/, error: "Expected an http:// or https:// address", abort: true })
  .refine((url) => {
    const { username, password } = new URL(url);
    return !username && !password;
  }, 'Put the user name and password in an "Authorization" header');

const variables = z.record(z.string().regex(/^[^=\0]+$/), text);

const headers = z.record(
  z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
  word.refine((value) => /^[\t -~\x80-\xff]*$/.test(value), "Holds a character that a header cannot carry"),
);

const oauth = z
  .strictObject({
    grant: z.enum(["client_credentials", "authorization_code"]).optional(),
    clientId: word.optional(),
    clientSecret: word.optional(),
    scope: z.preprocess(asList, z.array(text)).optional(),
    issuer: address.optional(),
  })
  .refine(({ clientId, clientSecret }) => clientId || !clientSecret, {
    path: ["clientId"],
    error: "Needed with `clientSecret`",
  })
  .refine(({ grant, clientSecret }) => clientSecret || grant !== "client_credentials", {
    path: ["clientSecret"],
    error: "Needed for the client_credentials grant",
  })
  .transform(({ grant, scope, ...rest }) => ({
    grant: grant ?? (rest.clientSecret ? ("client_credentials" as const) : ("authorization_code" as const)),
    ...rest,
    scope: scope?.join(" ").trim() || undefined,
  }));

// A union would report a mistake inside the object as "Invalid input", without its key.
const oauthOrFlag = z.preprocess((value) => {
  const given = unquote(value);
  return typeof given === "boolean" ? (given ? {} : null) : given;
}, oauth.nullable());

const DURATION = "Expected a whole number of milliseconds, above 0";
const ignored = z.unknown().optional();

const common = {
  type: ignored,
  enabled: flag.optional(),
  disabled: flag.optional(),
  timeout: z.preprocess(unquote, z.int(DURATION).positive(DURATION).max(LONGEST_TIMER_MS)).optional(),
  tools: z.preprocess(asList, z.array(word)).optional(),
  prefix: flag.optional(),
  // Editors write these into the files that people copy from.
  description: ignored,
  autoApprove: ignored,
  alwaysAllow: ignored,
};

export const stdioSchema = z.strictObject({
  ...common,
  command: z.preprocess(
    asList,
    z
      .array(text, "Expected a program, or a list of a program and its arguments")
      .refine(([program]) => program?.trim(), "Must name a program"),
  ),
  args: z.array(text, "Expected a list of arguments").optional(),
  env: variables.optional(),
  environment: variables.optional(),
  cwd: text.optional(),
});

export const remoteSchema = z.strictObject({
  ...common,
  url: address,
  headers: headers.optional(),
  oauth: oauthOrFlag.transform((value) => value ?? (false as const)).optional(),
});
