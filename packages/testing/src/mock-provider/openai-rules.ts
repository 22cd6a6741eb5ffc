import { toolOf } from "./conversation.js";
import { hasType, optionalProperties, resolveReference, subschemas } from "./json-schema.js";
import { checkPattern, checkRange, isSet, objectAt, refuseIf, type WireObject } from "./refusal.js";
import type { MockRequest, MockTool } from "./types.js";

const NAME = /^[a-zA-Z0-9_-]{1,64}$/;
const NOT_AT_THE_ROOT = ["anyOf", "oneOf", "allOf", "enum", "not"];
const NOT_IN_STRICT_MODE = (
  "allOf oneOf not if then else contains minContains maxContains minProperties maxProperties " +
  "patternProperties propertyNames uniqueItems dependencies dependentRequired dependentSchemas " +
  "unevaluatedItems unevaluatedProperties"
).split(" ");

/** A function tool of Chat Completions or Responses. */
export function readFunction({ provider }: MockRequest, definition: WireObject, path: string): MockTool {
  const name = checkPattern(definition.name, provider === "compatible" ? /./ : NAME, `${path}.name`);
  const parameters = objectAt(definition.parameters ?? {}, `${path}.parameters`);
  if (provider === "openai" && Object.keys(parameters).length > 0) {
    checkSchema(parameters, definition.strict === true, `Invalid schema for function '${name}'`);
  }
  return toolOf(name, definition.description, parameters);
}

/** The schema of a `json_schema` answer format. */
export function readFormat({ provider }: MockRequest, format: WireObject, path: string): WireObject {
  const schema = objectAt(format.schema ?? {}, `${path}.schema`);
  if (provider === "openai" || (provider === "groq" && format.strict === true)) {
    const name = checkPattern(format.name, NAME, `${path}.name`);
    checkSchema(schema, format.strict === true, `Invalid schema for response_format '${name}'`);
  }
  return schema;
}

function checkSchema(root: WireObject, strict: boolean, subject: string): void {
  const check = (broken: unknown, path: string, problem: string): void =>
    refuseIf(broken, `${subject}: ${path} ${problem}.`, { code: "invalid_json_schema" });

  check(root.type !== "object", "the root", 'must have type "object"');
  for (const keyword of NOT_AT_THE_ROOT) check(keyword in root, "the root", `must not have '${keyword}'`);
  for (const [schema, path] of subschemas(root, "schema")) {
    check(hasType(schema, "array") && !isSet(schema.items), path, "is an array schema missing 'items'");
    check(Array.isArray(schema.items), path, "has a list as 'items'");
    if (!strict) continue;
    for (const keyword of NOT_IN_STRICT_MODE) check(keyword in schema, path, `must not have '${keyword}'`);
    const isTyped = ["type", "anyOf", "$ref", "enum", "const"].some((keyword) => keyword in schema);
    check(!isTyped, path, "must have a 'type'");
    if (typeof schema.$ref === "string") {
      check(!resolveReference(root, schema.$ref), path, `refers to '${schema.$ref}', which does not exist`);
    }
    if (!hasType(schema, "object")) continue;
    check(schema.additionalProperties !== false, path, "must set 'additionalProperties' to false");
    const [optional] = optionalProperties(schema);
    check(optional !== undefined, path, `must list '${optional}' in 'required'`);
  }
}

/** `effort` is the request's reasoning effort, wherever its API keeps it. */
export function checkModelParameters({ model, body }: MockRequest, effort: unknown): void {
  const check = (broken: unknown, parameter: string, advice = ""): void =>
    refuseIf(broken, `Unsupported parameter: '${parameter}' is not supported with this model.${advice}`, {
      code: "unsupported_parameter",
    });

  checkRange(body.temperature, 0, 2, "temperature");
  check(/^gpt-[34]/.test(model) && isSet(effort), "reasoning effort");
  if (!/^(o\d|gpt-[5-9](?!.*-chat))/.test(model)) return;
  check(isSet(body.max_tokens), "max_tokens", " Use 'max_completion_tokens' instead.");
  const alwaysReasons = /^(o\d|gpt-5($|-))/.test(model);
  check(alwaysReasons && effort === "none", "reasoning effort none");
  // From GPT-5.1 on, sampling settings are allowed while the model does not reason.
  if (!alwaysReasons && (effort ?? "none") === "none") return;
  for (const setting of ["temperature", "top_p"]) check((body[setting] ?? 1) !== 1, setting);
}
