import { createRedactor, parseJson } from "@keelson/contracts";

// What programs need to find their tools, their logins, a proxy and its certificates.
const NEEDED =
  /^(PATH|HOME|USER|LOGNAME|SHELL|TERM|TZ|LANG|LC_\w+|TMPDIR|TE?MP|XDG_\w+|(HTTPS?|ALL|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(FILE|DIR)|(LOCAL)?APPDATA|USERPROFILE|USERNAME|HOMEDRIVE|HOMEPATH|SYSTEMROOT|SYSTEMDRIVE|PROGRAMFILES|COMSPEC|PATHEXT)$/i;
const SECRET_NAME = /(key|token|secret|password|passwd|_pass|_pat|authorization|cookie)$/i;
// Anything shorter is a placeholder, and removing it would garble the text.
const SHORTEST_SECRET = 8;

/**
 * A model can run `env`, so its program gets the basic variables, those that `wanted` matches, and `given`.
 * @internal
 */
export function backendEnvironment(
  wanted: RegExp,
  given: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const inherited = Object.entries(process.env).filter(([name]) => NEEDED.test(name) || wanted.test(name));
  return { ...(Object.fromEntries(inherited) as Record<string, string>), ...given };
}

/**
 * The values whose names say that they are secret, at any depth and inside JSON text, and the logins and keys in addresses.
 * @internal
 */
export function secretsIn(settings: unknown, name = ""): string[] {
  if (typeof settings === "object" && settings !== null)
    return Object.entries(settings).flatMap(([key, value]) => secretsIn(value, key));
  if (typeof settings !== "string") return [];
  const secret = settings.replace(/^(Bearer|Basic) +/i, "").trim();
  const own = SECRET_NAME.test(name) && secret.length >= SHORTEST_SECRET ? [secret] : [];
  const json = secret.startsWith("{") ? parseJson(secret) : undefined;
  return [...own, ...(json ? secretsIn(json) : secretsInAddress(secret))];
}

function secretsInAddress(text: string): string[] {
  // With the user's name, since a password such as "postgres" is a common word.
  const [, login] = /:\/\/([^\s/:]*:[^\s/]+)@/.exec(text) ?? [];
  const query = [...text.matchAll(/[?&]([\w-]+)=([^\s&#?]+)/g)];
  return [...(login ? [login] : []), ...query.flatMap(([, name, value]) => secretsIn(value, name))];
}

/** @internal */
export function redact(text: string, secrets: readonly string[]): string {
  return createRedactor(secrets, { mask: "[secret]", insideWords: true })(text);
}
