import { describeIssues, didYouMean, KeelsonError } from "@keelson/contracts";

/** Replaces `${NAME}` in every string with the variable. `$${NAME}` stays as the text `${NAME}`. */
export function expandEnv(config: unknown, env: NodeJS.ProcessEnv, file: string): unknown {
  const unset: { path: PropertyKey[]; message: string }[] = [];

  const expand = (value: unknown, path: PropertyKey[]): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...path, index]));
    if (isPlainObject(value)) {
      const given = Object.entries(value).filter(([, item]) => item !== undefined);
      return Object.fromEntries(given.map(([key, item]) => [key, expand(item, [...path, key])]));
    }
    if (typeof value !== "string") return value;
    return value.replace(/(\$?)\$\{([A-Za-z_]\w*)\}/g, (match, escaped: string, name: string) => {
      if (escaped) return match.slice(1);
      const found = Object.hasOwn(env, name) ? env[name] : undefined;
      if (found === undefined) {
        unset.push({
          path,
          message: `the environment variable ${name} is not set (for the text itself, write $${match}).${didYouMean(name, Object.keys(env)) || " Set it, or add it to .env."}`,
        });
      }
      return found ?? "";
    });
  };

  const expanded = expand(config, []);
  if (unset.length > 0) throw new KeelsonError("invalid_config", `${file}: ${describeIssues(unset)}`);
  return expanded;
}

/** A program's settings may hold an instance, such as a pool in `storage.options`, which must stay whole. */
export function isPlainObject(value: unknown): value is object {
  return (
    typeof value === "object" &&
    value !== null &&
    [null, Object.prototype].includes(Object.getPrototypeOf(value))
  );
}
