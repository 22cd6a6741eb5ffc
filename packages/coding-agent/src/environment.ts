// What programs need to find their tools, their logins, a proxy and its certificates.
const NEEDED =
  /^(PATH|HOME|USER|LOGNAME|SHELL|TERM|TZ|LANG|LC_\w+|TMPDIR|TE?MP|XDG_\w+|(HTTPS?|ALL|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(FILE|DIR)|(LOCAL)?APPDATA|USERPROFILE|USERNAME|HOMEDRIVE|HOMEPATH|SYSTEMROOT|SYSTEMDRIVE|PROGRAMFILES|COMSPEC|PATHEXT)$/i;
const SECRET_NAME = /(key|token|secret|password|authorization)$/i;
// Anything shorter is a placeholder, and removing it would garble the text.
const SHORTEST_SECRET = 8;

/** A model can run `env`, so its program gets the basic variables, those that `wanted` matches, and `given`. */
export function backendEnvironment(
  wanted: RegExp,
  given: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const inherited = Object.entries(process.env).filter(([name]) => NEEDED.test(name) || wanted.test(name));
  return { ...(Object.fromEntries(inherited) as Record<string, string>), ...given };
}

/** The values, at any depth, whose names say that they are secret. */
export function secretsIn(settings: unknown, name = ""): string[] {
  if (typeof settings === "object" && settings !== null)
    return Object.entries(settings).flatMap(([key, value]) => secretsIn(value, key));
  if (typeof settings !== "string" || !SECRET_NAME.test(name)) return [];
  const secret = settings.replace(/^(Bearer|Basic) +/i, "").trim();
  return secret.length < SHORTEST_SECRET ? [] : [secret];
}

export function redact(text: string, secrets: readonly string[]): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, "[secret]"), text);
}
