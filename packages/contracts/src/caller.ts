import { KeelsonError } from "./errors.js";
import { isObject } from "./json.js";
import type { ProviderKeys } from "./model.js";
import { checkId, checkOrgId, type OwnerScope } from "./storage-layout.js";

/** JSON that the application vouches for, such as a customer's plan. An end user can neither set nor read it. */
export type Locals = Readonly<Record<string, unknown>>;

/** Whom a run is for. It comes from authentication, never from an end user's request. */
export interface Caller<Known = Locals> extends OwnerScope {
  roles?: readonly string[];
  locals?: Known;
}

/** What instructions, tools, approval rules, middleware and workflow steps are told of their run. */
export interface RunInfo<Known = Locals> {
  runId: string;
  sessionId: string;
  userId: string | undefined;
  orgId: string | undefined;
  roles: readonly string[];
  locals: Known;
  /** The caller's own provider keys, for a call to a model. Not enumerable, so logging a context shows none. */
  readonly keys?: ProviderKeys;
}

const MAX_LOCALS_BYTES = 16_384;
const MAX_ROLES = 256;

/** The caller's own fields of `given`, checked, and frozen so that a resumed run sees what the first attempt saw. @internal */
export function checkCaller({ userId, orgId, roles, locals }: Caller<unknown>): Caller {
  const caller: Caller = {};
  if (userId !== undefined) caller.userId = checkId("userId", userId);
  // A row from a database has null for what it lacks.
  if (orgId != null) caller.orgId = checkOrgId(orgId);
  if (roles != null) caller.roles = checkRoles(roles);
  if (locals != null) caller.locals = checkLocals(locals);
  return caller;
}

function checkRoles(roles: unknown): readonly string[] {
  if (!Array.isArray(roles) || roles.length > MAX_ROLES) {
    throw new KeelsonError("invalid_input", `roles must be a list of up to ${MAX_ROLES} strings.`);
  }
  return Object.freeze(Array.from(roles, (role, index) => checkId(`roles[${index}]`, role)));
}

function checkLocals(locals: unknown): Locals {
  if (!isObject(locals)) throw new KeelsonError("invalid_input", "locals must be a JSON object.");
  let bytes = 0;
  // Counted on the way, so that a huge or circular value is refused at once.
  const count = (more: number): void => {
    bytes += more;
    if (bytes > MAX_LOCALS_BYTES) throw tooLarge();
  };
  const copy = (value: unknown, path: string, depth: number): unknown => {
    count(typeof value === "string" ? value.length : 1);
    if (value === null || ["string", "boolean"].includes(typeof value) || Number.isFinite(value))
      return value;
    if (depth > 32)
      throw new KeelsonError("invalid_input", "locals is circular, or more than 32 levels deep.");
    if (Array.isArray(value))
      return Object.freeze(Array.from(value, (item, index) => copy(item, `${path}[${index}]`, depth + 1)));
    if (
      !isObject(value) ||
      Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) !== null
    ) {
      throw new KeelsonError("invalid_input", `${path} is not JSON. Locals are stored with the run.`);
    }
    const fields = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.freeze(
      Object.fromEntries(fields.map(([key, item]) => [key, copy(item, `${path}.${key}`, depth + 1)])),
    );
  };
  const checked = copy(locals, "locals", 0) as Locals;
  if (new TextEncoder().encode(JSON.stringify(checked)).length > MAX_LOCALS_BYTES) throw tooLarge();
  return checked;
}

function tooLarge(): KeelsonError {
  return new KeelsonError("limit_exceeded", `locals is past the limit of ${MAX_LOCALS_BYTES} bytes as JSON.`);
}
