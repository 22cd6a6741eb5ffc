import type { Model, ModelBlueprint, ModelResolver } from "@keelson/contracts";
import { fallback } from "@keelson/llm";
import type { RepromptOptions } from "../protocol/reprompts.js";
import { withNAS } from "./with-nas.js";

/**
 * Adds `"toolMode": "nas"` to the blueprints that `models` can resolve.
 *
 * @example
 * new EntityFactory({ models: nasResolver(modelRegistry) });
 */
export function nasResolver(models: ModelResolver, options: RepromptOptions = {}): ModelResolver {
  function resolveChoice(choice: ModelBlueprint): Model {
    return choice.toolMode === "nas"
      ? withNAS(models.resolve({ ...choice, toolMode: undefined }), options)
      : models.resolve(choice);
  }

  return {
    toolModes: ["native", "nas"],
    resolve(blueprint): Model {
      if (typeof blueprint === "string") return models.resolve(blueprint);
      const { fallbacks = [], ...primary } = blueprint;
      const choices = [primary, ...fallbacks];
      if (!choices.some(({ toolMode }) => toolMode === "nas")) return models.resolve(blueprint);
      return fallbacks.length > 0 ? fallback(choices.map(resolveChoice)) : resolveChoice(primary);
    },
  };
}
