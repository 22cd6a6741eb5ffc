import {
  checkRunInput,
  type InputCall,
  type InputDecision,
  isObject,
  KeelsonError,
  type Locals,
  unlessAborted,
  validate,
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
  const checked = await validate(localsSchema, locals);
  if (!checked.ok)
    throw new KeelsonError("invalid_input", `The caller's locals do not fit "${name}": ${checked.problem}`);
  // A schema drops the fields that it does not name, which a tool or middleware may still need.
  scope.locals = { ...locals, ...(checked.value as Locals) };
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
