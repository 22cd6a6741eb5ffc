import {
  bindApiKey,
  type Caller,
  type CallOptions,
  checkCaller,
  checkId,
  checkRunInput,
  type InputDecision,
  KeelsonError,
  type Message,
  type RunContext,
  type RunInput,
  type RunMetadata,
  type Runnable,
} from "@keelson/contracts";
import { newId } from "../../ids.js";
import { hasHook } from "../../middleware/compose.js";
import { checkLocals, passInput } from "../../middleware/input.js";
import { openScope } from "../../turn/scope.js";
import type { Engine } from "../engine.js";
import { RunLog } from "../log/run-log.js";
import type { RunState } from "../log/run-state.js";
import { readRun } from "../read-run.js";
import { provideKeys } from "./answer-run.js";
import { dispatch } from "./dispatch.js";
import { type RunIds, startOnce } from "./start-once.js";

export interface StartOptions extends Pick<CallOptions, "apiKey" | "keys">, Pick<Caller, "roles" | "locals"> {
  /** Generated when absent. */
  sessionId?: string;
  /** Makes it safe to try again: for 7 days, the same request with this key gives the same run. */
  idempotencyKey?: string;
  /** The conversation so far, from a client that keeps it. */
  priorMessages?: readonly Message[];
  /** Stored in `run.queued`. */
  metadata?: RunMetadata;
}

export async function startRun(
  engine: Engine,
  owner: Caller,
  runnable: Runnable,
  given: RunInput,
  options: StartOptions,
): Promise<RunState> {
  const { store, registry, finder, middleware } = engine;
  const { kind, name } = runnable;
  const { idempotencyKey, priorMessages, metadata } = options;
  const input = checkRunInput(given);
  const caller = callerOf(owner, options);
  const keys = bindApiKey(runnable.provider, options);
  const logOf = (runId: string): RunLog => new RunLog(store, caller, runId);

  async function prepare(ids: RunIds): Promise<() => Promise<RunState>> {
    const log = logOf(ids.runId);
    const { answer, ...admitted } = {
      input,
      priorMessages,
      ...(await admit(runnable, input, { ...caller, ...ids, keys, priorMessages, middleware })),
    };
    const { roles, locals } = caller;
    const first = {
      event: { type: "run.queued", kind, name, sessionId: ids.sessionId, ...admitted, metadata },
      caller: (roles || locals) && { roles, locals },
      keyed: keys && Object.keys(keys),
      hasHistory: runnable.history !== undefined,
      runnable: finder.remember(log, runnable, registry.get(kind, name)),
      answer,
    } as const;
    return (): Promise<RunState> => dispatch(engine, { log, runnable, keys, opening: [first] });
  }

  const sessionId = checkId("sessionId", options.sessionId ?? newId());
  const ids = { runId: newId(), sessionId };
  if (idempotencyKey === undefined) return (await prepare(ids))();
  const request = [kind, name, options.sessionId, input, priorMessages];
  const find = (runId: string): Promise<RunState> => readRun(engine, logOf(runId));
  const run = await startOnce(store, { owner: caller, idempotencyKey, request, ids }, { prepare, find });
  // A caller who tries again after a crash brings the keys that were lost in it.
  const bringsKeys = run.missingKeys?.every((provider) => keys?.[provider]);
  return bringsKeys ? provideKeys(engine, logOf(run.runId), { runnable, keys }) : run;
}

/** Checks the caller's locals, and passes the input through middleware, before anything is stored. */
async function admit(runnable: Runnable, input: RunInput, context: RunContext): Promise<InputDecision> {
  if (!runnable.localsSchema && !hasHook(runnable, "input") && !hasHook(context, "input")) return {};
  const scope = openScope(runnable, input, context);
  await checkLocals(scope);
  return passInput(scope);
}

/** What one run is given goes on top of what all of its owner's runs are. */
function callerOf(owner: Caller, options: StartOptions & Caller): Caller {
  // To drop it would put an organisation's run among those of no organisation.
  if (options.orgId !== undefined && options.orgId !== owner.orgId) {
    throw new KeelsonError(
      "invalid_input",
      "A run's organisation is its owner's: use runs.for({ userId, orgId }).",
    );
  }
  const { roles = owner.roles, locals } = checkCaller({ roles: options.roles, locals: options.locals });
  return locals
    ? checkCaller({ ...owner, roles, locals: { ...owner.locals, ...locals } })
    : { ...owner, roles };
}
