import { didYouMean, isObject, KeelsonError, type Middleware } from "@keelson/contracts";

export type Hook = Exclude<keyof Middleware, "name">;

const HOOKS: readonly Hook[] = ["input", "model", "tool", "output"];

/**
 * `last`, inside every middleware that has `hook`, with the first of them outermost.
 * `settle` turns what one returned into what the one around it is promised.
 */
export function compose<Call extends { context: unknown }, Result>(
  middleware: readonly Middleware[],
  hook: Hook,
  last: (call: Call) => Result,
  settle: (invoke: () => unknown, call: Call, name: string) => Result,
): (call: Call) => Result {
  return middleware.reduceRight((next, layer) => {
    const around = layer[hook] as ((call: Call, next: (changes?: object) => Result) => unknown) | undefined;
    if (!around) return next;
    return (call): Result =>
      settle(
        () =>
          around.call(layer, call, (changes) => {
            const result = next({ ...call, ...changes, context: call.context });
            // A hook may await it later, or never, and a run that waits or stops must not crash the process.
            if (result instanceof Promise) result.catch(() => {});
            return result;
          }),
        call,
        layer.name,
      );
  }, last);
}

export function hasHook({ middleware }: { middleware?: readonly Middleware[] }, hook: Hook): boolean {
  return middleware?.some((layer) => layer[hook]) ?? false;
}

/** The same middleware, with only these of their hooks. */
export function onlyHooks(middleware: readonly Middleware[], hooks: readonly Hook[]): readonly Middleware[] {
  return middleware
    .filter((layer) => hooks.some((hook) => layer[hook]))
    .map((layer) => ({
      name: layer.name,
      ...Object.fromEntries(hooks.map((hook) => [hook, layer[hook]?.bind(layer)])),
    }));
}

/** A misspelt hook would leave its calls unguarded, so it is refused. */
export function checkMiddleware(subject: string, middleware: unknown = []): readonly Middleware[] {
  const invalid = (problem: string): KeelsonError =>
    new KeelsonError("invalid_config", `${subject}: ${problem}`);
  if (!Array.isArray(middleware)) throw invalid("middleware must be a list.");
  for (const [index, layer] of middleware.entries()) {
    if (!isObject(layer) || typeof layer.name !== "string" || !layer.name)
      throw invalid(
        `middleware[${index}] must be an object with a \`name\`, and any of ${HOOKS.join(", ")}.`,
      );
    const given = HOOKS.filter((hook) => layer[hook] !== undefined);
    const wrong = given.find((hook) => typeof layer[hook] !== "function");
    if (wrong) throw invalid(`the \`${wrong}\` of middleware "${layer.name}" must be a function.`);
    const stray = Object.keys(layer).find(
      (key) => typeof layer[key] === "function" && !HOOKS.includes(key as Hook) && didYouMean(key, HOOKS),
    );
    if (stray)
      throw invalid(`middleware "${layer.name}" has no hook \`${stray}\`.${didYouMean(stray, HOOKS)}`);
    if (given.length === 0) throw invalid(`middleware "${layer.name}" has none of ${HOOKS.join(", ")}.`);
  }
  return [...middleware];
}

export function wrongResult(name: string, hook: Hook, expected: string): KeelsonError {
  return new KeelsonError(
    "invalid_config",
    `The \`${hook}\` of middleware "${name}" must return ${expected}.`,
  );
}
