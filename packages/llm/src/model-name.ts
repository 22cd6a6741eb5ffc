import { given } from "./http/endpoint.js";

/** The provider and the model's id. With no `provider`, `model` is split at its first slash. */
export function splitModelName(blueprint: {
  provider?: string;
  model: string;
}): [provider: string, modelId: string] {
  const model = given(blueprint?.model) ?? "";
  const slash = model.indexOf("/");
  return blueprint?.provider
    ? [blueprint.provider, model]
    : [model.slice(0, Math.max(slash, 0)), model.slice(slash + 1).trim()];
}
