import { checkChosenTool, toolOf } from "./conversation.js";
import { isRecursive, subschemas } from "./json-schema.js";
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

const OPENAPI_KEYWORDS = (
  "anyOf default description enum example format items maxItems maxLength maxProperties maximum minItems " +
  "minLength minProperties minimum nullable pattern properties propertyOrdering required title type"
).split(" ");

export function isGemini3OrLater(model: string): boolean {
  return /^gemini-[3-9]/.test(model);
}

/** Reads the tools and `generationConfig`. */
export function readGeminiSettings(request: MockRequest): void {
  const { body, model, tools } = request;
  for (const [tool, toolPath] of objectsAt(body.tools, "tools")) {
    for (const [declaration, path] of objectsAt(
      tool.functionDeclarations,
      `${toolPath}.functionDeclarations`,
    )) {
      const name = checkPattern(declaration.name, /^[a-zA-Z_][a-zA-Z0-9_.:-]{0,127}$/, `${path}.name`);
      refuseIf(
        tools.some((other) => other.name === name),
        `Duplicate function declaration found: ${name}.`,
      );
      const parameters = readSchema(request, declaration, "parameters", "parametersJsonSchema", path);
      tools.push(toolOf(name, declaration.description, parameters ?? {}));
    }
  }
  const calling = objectAt(
    objectAt(body.toolConfig ?? {}, "toolConfig").functionCallingConfig ?? {},
    "toolConfig",
  );
  for (const name of [calling.allowedFunctionNames].flat()) checkChosenTool(request, name);

  const path = "generationConfig";
  const config = objectAt(body.generationConfig ?? {}, path);
  checkRange(config.temperature, 0, 2, `${path}.temperature`);
  const wantsJson = config.responseMimeType === "application/json";
  const output = readSchema(request, config, "responseSchema", "responseJsonSchema", path);
  if (output) request.output = output;
  refuseIf(output && !isSet(config.responseMimeType), `${path}: a response schema needs responseMimeType.`);
  const isOlder = /^gemini-[12]/.test(model);
  refuseIf(
    wantsJson && tools.length > 0 && isOlder,
    "Function calling with a response mime type: 'application/json' is unsupported.",
  );

  const { thinkingBudget, thinkingLevel } = objectAt(config.thinkingConfig ?? {}, `${path}.thinkingConfig`);
  refuseIf(isSet(thinkingBudget) && isSet(thinkingLevel), "Set either thinkingBudget or thinkingLevel.");
  refuseIf(isSet(thinkingLevel) && isOlder, "thinkingLevel is not supported with this model.");
  refuseIf(
    thinkingBudget === 0 && /^gemini-(2\.5|3).*-pro/.test(model),
    "This model cannot turn thinking off.",
  );
}

/** A schema comes as an OpenAPI subset or as JSON Schema, each in a field of its own. */
function readSchema(
  { provider }: MockRequest,
  holder: WireObject,
  openApiField: string,
  jsonField: string,
  holderPath: string,
): WireObject | undefined {
  const isJsonSchema = isSet(holder[jsonField]);
  refuseIf(
    isJsonSchema && isSet(holder[openApiField]),
    `${holderPath}: set ${openApiField} or ${jsonField}, not both.`,
  );
  const field = isJsonSchema ? jsonField : openApiField;
  if (!isSet(holder[field])) return undefined;
  const path = `${holderPath}.${field}`;
  const root = objectAt(holder[field], path);
  refuseIf(isRecursive(root, true), `${path}: a cycle of references must pass through an optional property.`);
  for (const [schema, at] of subschemas(root, path)) {
    // Vertex AI's OpenAPI subset is wider.
    if (!isJsonSchema && provider === "google") checkFields(schema, OPENAPI_KEYWORDS, at);
    const sibling = "$ref" in schema && Object.keys(schema).find((keyword) => !keyword.startsWith("$"));
    refuseIf(sibling && field === "responseJsonSchema", `${at}: '${sibling}' cannot stand beside $ref.`);
  }
  return root;
}
