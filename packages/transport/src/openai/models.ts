import type { Runnable } from "@keelson/contracts";
import type { Registry } from "@keelson/core";
import type * as z from "zod";
import { KINDS } from "../find-runnable.js";
import type { modelReplySchema } from "../schemas/openai.js";
import { describeUnknownName } from "../unknown-name.js";
import { UnknownModelError } from "./errors.js";

type ModelReply = z.output<typeof modelReplySchema>;

// A Runnable has no date, and clients need one.
const CREATED = Math.floor(performance.timeOrigin / 1000);

export function findModel(registry: Registry, id: string): Runnable {
  const runnable = lookUp(registry, id);
  if (runnable) return runnable;
  const known = listModels(registry).map((model) => model.id);
  throw new UnknownModelError(describeUnknownName("model", id, known));
}

export function listModels(registry: Registry): ModelReply[] {
  return registry.list().map((runnable) => modelView(registry, runnable));
}

export function modelView(registry: Registry, runnable: Runnable): ModelReply {
  const { kind, name, description } = runnable;
  const id = lookUp(registry, name) === runnable ? name : `${kind}/${name}`;
  return { id, object: "model", created: CREATED, owned_by: "keelson", description };
}

/** By its name or, since two kinds may share one, as `team/name`. */
function lookUp(registry: Registry, id: string): Runnable | undefined {
  const named = KINDS.flatMap((kind) => registry.get(kind, id) ?? []);
  const kind = KINDS.find((candidate) => id.startsWith(`${candidate}/`));
  return named[0] ?? (kind && registry.get(kind, id.slice(kind.length + 1)));
}
