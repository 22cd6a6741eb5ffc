import {
  bindApiKey,
  type Caller,
  checkCaller,
  checkId,
  checkRunInput,
  type Middleware,
  type MiddlewareContext,
  type ProviderKeys,
  type RunContext,
  type RunInfo,
  type RunInput,
  type Runnable,
} from "@keelson/contracts";
import { newId } from "../ids.js";
import { checkMiddleware } from "../middleware/compose.js";
import { UsageMeter } from "./usage-meter.js";
import { type RunWatcher, watchersOf } from "./watch-run.js";

/** One run's checked context, and all of its state that is not the Runnable's own business. */
export interface Scope extends Omit<RunContext, "apiKey">, Pick<Runnable, "localsSchema"> {
  name: string;
  input: RunInput;
  runId: string;
  sessionId: string;
  /** As it was given, to be passed on whole. The scope's own `locals` are as its schema made them. */
  caller: Caller;
  keys: ProviderKeys | undefined;
  /** The context's, and then the Runnable's own. */
  middleware: readonly Middleware[];
  meter: UsageMeter;
  /** @internal */
  watchers?: readonly RunWatcher[];
}

// Hidden, so that the context of a caller who has neither lists the same fields as in earlier releases.
const NO_ROLES = { value: Object.freeze([]), writable: true };
const NO_LOCALS = { value: Object.freeze({}), writable: true };

export function openScope(
  runnable: Pick<Runnable, "name" | "provider" | "middleware" | "localsSchema">,
  input: RunInput,
  context: RunContext<unknown>,
): Scope {
  const { name, provider, localsSchema, middleware: own = [] } = runnable;
  const { runId = newId(), sessionId = newId(), signal, onInput, journal, middleware } = context;
  const { conversation, priorMessages, handoffs } = context;
  const caller = checkCaller(context);
  const meter = new UsageMeter();
  for (const event of journal?.events ?? []) meter.observe(event);
  return {
    name,
    input: checkRunInput(input),
    runId: checkId("runId", runId),
    sessionId: checkId("sessionId", sessionId),
    userId: caller.userId,
    orgId: caller.orgId,
    roles: caller.roles,
    locals: caller.locals,
    caller,
    keys: bindApiKey(provider, context),
    localsSchema,
    middleware: middleware ? [...checkMiddleware("The run's options", middleware), ...own] : own,
    signal,
    onInput,
    journal,
    conversation,
    priorMessages,
    handoffs,
    meter,
    watchers: caller.userId === undefined ? undefined : watchersOf(runnable),
  };
}

/** What the user's own code is told of the run, with `more` for its own kind of call. */
export function infoOf<More extends object>(scope: Scope, more: More): RunInfo & More {
  const { runId, sessionId, userId, orgId, roles, locals, keys } = scope;
  const info: Partial<RunInfo> = { runId, sessionId, userId, orgId, ...more };
  if (roles) info.roles = roles;
  else Object.defineProperty(info, "roles", NO_ROLES);
  if (locals) info.locals = locals;
  else Object.defineProperty(info, "locals", NO_LOCALS);
  if (keys) Object.defineProperty(info, "keys", { value: keys });
  return info as RunInfo & More;
}

export function contextOf<More extends object>(scope: Scope, more: More): MiddlewareContext & More {
  return infoOf(scope, { name: scope.name, signal: scope.signal, ...more });
}
