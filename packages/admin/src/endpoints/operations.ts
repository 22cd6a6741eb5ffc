import type { OwnerScope } from "@keelson/contracts";
import { modelRegistry } from "@keelson/llm";
import { toolkitCatalog } from "@keelson/tools";
import { blueprintSchemas, findToolkit } from "../discovery.js";
import type { Fields } from "../fields.js";
import { KINDS, type Kind, nameField } from "../kinds.js";
import type { AdminService } from "../service.js";

export interface Call {
  service: AdminService;
  /** The route's parameter. */
  name: string;
  /** The body, or the query of a route that has none. */
  input: Fields;
  by: OwnerScope;
}

/** @internal */
export interface AdminRoute {
  method: "get" | "post" | "put" | "patch" | "delete";
  /** As Express writes it. */
  path: string;
  /** The socket event that does the same. */
  event: string;
}

export interface Operation extends AdminRoute {
  /** The field of a socket's payload that stands for the route's parameter. */
  parameter: string | undefined;
  run(call: Call): unknown;
}

function operation(
  route: `${AdminRoute["method"]} /${string}`,
  event: string,
  run: Operation["run"],
): Operation {
  const [method, path] = route.split(" ") as [AdminRoute["method"], string];
  return { method, path, event: `admin.${event}`, parameter: /:(\w+)/.exec(path)?.[1], run };
}

function operationsOn(kind: Kind): Operation[] {
  const all = `/${kind}s` as const;
  const one = `${all}/:${nameField(kind)}` as const;
  return [
    operation(`get ${all}`, `${kind}.list`, ({ service }) => service.list(kind)),
    operation(`post ${all}`, `${kind}.create`, ({ service, input, by }) => service.create(kind, input, by)),
    operation(`post ${all}/validate`, `${kind}.validate`, ({ service, input }) =>
      service.validate(kind, input),
    ),
    operation(`get ${one}`, `${kind}.get`, ({ service, name }) => service.get({ kind, name })),
    operation(`put ${one}`, `${kind}.update`, ({ service, name, input, by }) =>
      service.update({ kind, name }, input, by),
    ),
    operation(`patch ${one}`, `${kind}.patch`, ({ service, name, input, by }) =>
      service.patch({ kind, name }, input, by),
    ),
    operation(`delete ${one}`, `${kind}.delete`, async ({ service, name, input, by }) => {
      await service.delete({ kind, name }, input, by);
      return { [nameField(kind)]: name, deleted: true };
    }),
    operation(`post ${one}/validate`, `${kind}.validate-update`, ({ service, name, input }) =>
      service.validate(kind, input, name),
    ),
    operation(`get ${one}/revisions`, `${kind}.revisions`, ({ service, name, input }) =>
      service.revisions({ kind, name }, input),
    ),
    operation(`post ${one}/rollback`, `${kind}.rollback`, ({ service, name, input, by }) =>
      service.rollback({ kind, name }, input, by),
    ),
  ];
}

/** Both endpoints are made from this one table. */
export const OPERATIONS: readonly Operation[] = [
  ...KINDS.flatMap(operationsOn),
  operation("get /tools", "tools.list", ({ service }) => service.tools()),
  operation("get /tools/:name", "tools.get", ({ service, name }) => service.tool(name)),
  operation("get /tools/:name/schema", "tools.schema", ({ service, name }) => service.toolSchema(name)),
  operation("get /tool-sets", "tool-sets.list", ({ service }) => service.toolSets()),
  operation("get /toolkit-catalog", "toolkit-catalog.list", () => toolkitCatalog.list()),
  operation("get /toolkit-catalog/:id", "toolkit-catalog.get", ({ name }) => findToolkit(name)),
  operation("get /providers", "providers.list", () => modelRegistry.providers().map((name) => ({ name }))),
  operation("get /schemas", "schemas.get", blueprintSchemas),
  operation("get /status", "status.get", ({ service }) => service.status()),
  operation("get /users", "users.list", ({ service, input }) => service.users(input)),
];

/** Every route, with its socket event. @internal */
export const ADMIN_ROUTES: readonly AdminRoute[] = OPERATIONS.map(({ method, path, event }) => ({
  method,
  path,
  event,
}));
