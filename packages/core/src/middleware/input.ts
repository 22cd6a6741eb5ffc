import {
  checkRunInput,
  describeIssues,
  type InputCall,
  type InputDecision,
  isObject,
  KeelsonError,
  type Locals,
  unlessAborted,
} from "@keelson/contracts";
import { contextOf, type Scope } from "../turn/scope.js";
import { withoutKeys } from "../turn/without-keys.js";
import { compose, wrongResult } from "./compose.js";

/** The path of the `middleware.decided` event for a run's input. */
export const INPUT = "input";

/** Throws unless the caller's locals fit the Runnable's schema, and gives the scope them as the schema made them. */
export async function checkLocals(scope: Scope): Promise<void> {
  const {
    localsSchema,
    name,
    caller: { locals = {} },
  } = scope;
  if (!localsSchema) return;
  const checked = await localsSchema["~standard"].validate(locals);
  if (checked.issues) {
    // The user reads the message, and a schema's own words may quote the locals.
    const fields = checked.issues.map(({ path }) => ({
      path: path?.slice(0, 1),
      message: "missing or not valid",
    }));
    throw new KeelsonError(
      "invalid_input",
      `The caller's locals do not fit "${name}": ${describeIssues(fields)}`,
      {
        cause: new Error(describeIssues(checked.issues)),
      },
    );
  }
  // A schema drops the fields that it does not name, which a tool or middleware may still need.
  scope.locals = frozen({ ...locals, ...(checked.value as Locals) });
}

function frozen<Value>(value: Value): Value {
  const isPlain = Array.isArray(value) || (isObject(value) && value.constructor === Object);
  if (isPlain && !Object.isFrozen(value)) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

/** What `input` middleware makes of the run's input. */
export async function passInput(scope: Scope): Promise<InputDecision> {
  const { input, priorMessages, middleware, signal, keys } = scope;
  const pass = compose<InputCall, Promise<InputDecision>>(
    middleware,
    "input",
    async (call) => ({ input: call.input, priorMessages: call.priorMessages }),
    async (invoke, call, name) => {
      const decision = await invoke();
      if (!isObject(decision) || !["string", "undefined"].includes(typeof decision.answer))
        throw wrongResult(name, "input", 'next(call), or { answer: "…" }');
      return { input: call.input, priorMessages: call.priorMessages, ...decision };
    },
  );
  try {
    const decision = await unlessAborted(signal, () =>
      pass({ input, priorMessages, context: contextOf(scope, {}) }),
    );
    return {
      input: checkRunInput(decision.input),
      priorMessages: decision.priorMessages,
      answer: decision.answer,
    };
  } catch (error) {
    throw withoutKeys(error, keys);
  }
}
