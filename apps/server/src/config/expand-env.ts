import { describeIssues, KeelsonError } from "@keelson/contracts";

/** Replaces `${NAME}` in every string with the variable. `$${NAME}` stays as the text `${NAME}`. */
export function expandEnv(config: unknown, env: NodeJS.ProcessEnv, file: string): unknown {
  const unset: { path: PropertyKey[]; message: string }[] = [];

  const expand = (value: unknown, path: PropertyKey[]): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => expand(item, [...path, index]));
    if (typeof value === "object" && value !== null) {
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, expand(item, [...path, key])]),
      );
    }
    if (typeof value !== "string") return value;
    return value.replace(/(\$?)\$\{([A-Za-z_]\w*)\}/g, (match, escaped: string, name: string) => {
      if (escaped) return match.slice(1);
      const found = Object.hasOwn(env, name) ? env[name] : undefined;
      if (found === undefined) {
        unset.push({
          path,
          message: `the environment variable ${name} is not set (for the text itself, write $${match})`,
        });
      }
      return found ?? "";
    });
  };

  const expanded = expand(config, []);
  if (unset.length > 0) throw new KeelsonError("invalid_config", `${file}: ${describeIssues(unset)}`);
  return expanded;
}
