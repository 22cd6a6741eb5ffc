import { isObject } from "@keelson/contracts";
import { checkChosenTool, toolOf } from "./conversation.js";
import { hasType, isRecursive, optionalProperties, subschemas } from "./json-schema.js";
import {
  checkFields,
  checkPattern,
  checkRange,
  isSet,
  objectAt,
  objectsAt,
  refuseIf,
  type WireObject,
} from "./refusal.js";
import type { MockRequest } from "./types.js";

const SAMPLING = ["temperature", "top_p", "top_k"];
const FIELDS = (
  "model messages max_tokens system stream tools tool_choice thinking output_config cache_control container " +
  "diagnostics inference_geo metadata service_tier speed stop_sequences user_profile_id workspace_id"
).split(" ");
const NOT_IN_STRICT_MODE =
  "minimum maximum exclusiveMinimum exclusiveMaximum multipleOf maxItems oneOf".split(" ");

/** These take neither sampling settings nor a thinking budget. */
const ADAPTIVE_ONLY = /^claude-(opus-4-[7-9]|[a-z]+-[5-9])/;
const BUDGET_ONLY = /^claude-(3|[a-z]+-4(-[015]|-\d{8}|$))/;
const NEVER_DISABLED = /^claude-(fable|mythos|(opus|sonnet)-5-5)/;
const NEVER_FORCED = /^claude-((fable|mythos)-5-1|(opus|sonnet)-5-5)/;

export function checkAnthropicParameters(request: MockRequest): void {
  const { body, model, headers } = request;
  if (!headers["anthropic-beta"]) checkFields(body, [...FIELDS, ...SAMPLING], "The request");
  refuseIf(!Number.isInteger(body.max_tokens), "max_tokens: an integer is required.");
  checkRange(body.temperature, 0, 1, "temperature");
  const sampling = SAMPLING.find((setting) => isSet(body[setting]) && body[setting] !== 1);
  refuseIf(sampling && ADAPTIVE_ONLY.test(model), `${sampling}: not supported with this model.`);

  const thinking = objectAt(body.thinking ?? {}, "thinking");
  const hasBudget = thinking.type === "enabled";
  const isAdaptive = thinking.type === "adaptive";
  refuseIf(
    (hasBudget && ADAPTIVE_ONLY.test(model)) ||
      (isAdaptive && BUDGET_ONLY.test(model)) ||
      (thinking.type === "disabled" && NEVER_DISABLED.test(model)),
    `thinking.type: '${thinking.type}' is not supported with this model.`,
  );
  if (hasBudget)
    checkRange(thinking.budget_tokens ?? 0, 1024, Number(body.max_tokens) - 1, "thinking.budget_tokens");
  refuseIf(
    (hasBudget || isAdaptive) && (body.temperature ?? 1) !== 1,
    "temperature: must be 1 with thinking.",
  );

  const choice = objectAt(body.tool_choice ?? {}, "tool_choice");
  const isForced = choice.type === "any" || choice.type === "tool";
  refuseIf(isForced && hasBudget, "tool_choice: a tool cannot be forced while thinking is enabled.");
  refuseIf(isForced && NEVER_FORCED.test(model), "tool_choice: a tool cannot be forced with this model.");
  checkChosenTool(request, choice.name);

  const contents = objectsAt(body.messages, "messages").map(([{ content }]) => content);
  const blocks = [body, body.system, body.tools, ...contents].flat();
  const breakpoints = blocks.filter((block) => isObject(block) && isSet(block.cache_control)).length;
  refuseIf(breakpoints > 4, `At most 4 blocks may have cache_control, and ${breakpoints} do.`);
}

/** Reads the tools and the answer's format, which share the limits of strict mode. */
export function readAnthropicSchemas(request: MockRequest): void {
  const { body, tools } = request;
  const strict: [schema: WireObject, path: string][] = [];
  for (const [tool, path] of objectsAt(body.tools, "tools")) {
    if ((tool.type ?? "custom") !== "custom") continue;
    const name = checkPattern(tool.name, /^[a-zA-Z0-9_-]{1,128}$/, `${path}.name`);
    refuseIf(
      tools.some((other) => other.name === name),
      "tools: names must be unique.",
    );
    const at = `${path}.input_schema`;
    const schema = objectAt(tool.input_schema, at);
    refuseIf(schema.type !== "object", `${at}.type: must be "object".`);
    refuseIf(
      schema.anyOf ?? schema.oneOf ?? schema.allOf,
      `${at}: anyOf, oneOf and allOf cannot be at the root.`,
    );
    for (const [{ items }, inner] of subschemas(schema, at)) {
      refuseIf(Array.isArray(items), `${inner}: a list as 'items' is not JSON Schema draft 2020-12.`);
    }
    tools.push(toolOf(name, tool.description, schema));
    if (tool.strict === true) strict.push([schema, at]);
  }
  refuseIf(strict.length > 20, `tools: at most 20 may be strict, and ${strict.length} are.`);
  const format = isObject(body.output_config) ? body.output_config.format : undefined;
  if (isObject(format)) {
    const path = "output_config.format.schema";
    request.output = objectAt(format.schema, path);
    strict.push([request.output, path]);
  }
  checkStrictSchemas(strict);
}

function checkStrictSchemas(roots: [schema: WireObject, path: string][]): void {
  let optional = 0;
  let unions = 0;
  for (const [root, rootPath] of roots) {
    refuseIf(isRecursive(root), `${rootPath}: recursive schemas are not supported.`);
    for (const [schema, path] of subschemas(root, rootPath)) {
      const isOpen = hasType(schema, "object") && schema.additionalProperties !== false;
      refuseIf(isOpen, `${path}: 'additionalProperties' must be set to false.`);
      for (const keyword of NOT_IN_STRICT_MODE)
        refuseIf(keyword in schema, `${path}: '${keyword}' is not supported.`);
      checkRange(schema.minItems, 0, 1, `${path}.minItems`);
      optional += optionalProperties(schema).length;
      if (schema.anyOf || Array.isArray(schema.type)) unions++;
    }
  }
  refuseIf(optional > 24, `Strict schemas may have 24 optional parameters, and these have ${optional}.`);
  refuseIf(unions > 16, `Strict schemas may have 16 parameters with union types, and these have ${unions}.`);
}
