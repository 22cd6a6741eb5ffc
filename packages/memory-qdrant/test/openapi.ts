import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";

const repository = fileURLToPath(new URL("../../..", import.meta.url));
const file = resolve(repository, process.env.KEELSON_DATA_DIR ?? "../shared/data", "qdrant/openapi.json");

export const hasOpenApi = existsSync(file);
if (!hasOpenApi)
  console.warn(`Skipping the checks against Qdrant's OpenAPI file: ${file} is absent. Set KEELSON_DATA_DIR.`);

/** As JSON Schema. Objects are closed too, since Qdrant would silently ignore a misspelt field. */
function convert(node) {
  if (Array.isArray(node)) return node.map(convert);
  if (typeof node !== "object" || node === null) return node;
  // Alone, it stands for null in a list of alternatives. Ajv would have it match anything.
  if (node.nullable === true && Object.keys(node).length === 1) return { type: "null" };
  const schema = Object.fromEntries(Object.entries(node).map(([name, value]) => [name, convert(value)]));
  if (schema.nullable === true && !schema.type) delete schema.nullable;
  if (schema.type === "object" && schema.properties) schema.additionalProperties ??= false;
  if (typeof schema.$ref === "string") schema.$ref = `qdrant${schema.$ref}`;
  return schema;
}

const api = hasOpenApi && convert(JSON.parse(readFileSync(file, "utf8")));
const ajv = new Ajv({ strict: false, validateFormats: false, code: { optimize: false }, inlineRefs: false });
ajv.addSchema({ components: api.components }, "qdrant");

function problemsWith(schema, value, subject) {
  const validate = ajv.compile(schema);
  return validate(value) ? [] : [`${subject}: ${ajv.errorsText(validate.errors)}`];
}

/** What the OpenAPI file has against a request. `path` is as the file writes it. */
export function requestProblems(method, path, query, body) {
  if (!api) return [];
  const { parameters, requestBody } = api.paths[path][method];
  const problems = Object.entries(query).flatMap(([name, text]) => {
    const parameter = parameters.find((each) => each.in === "query" && each.name === name);
    if (!parameter) return [`${path} has no parameter ${name}`];
    return problemsWith(parameter.schema, /^(true|false|\d+)$/.test(text) ? JSON.parse(text) : text, name);
  });
  if (!requestBody) return problems;
  return [
    ...problems,
    ...problemsWith(requestBody.content["application/json"].schema, body, `${method} ${path}`),
  ];
}

export function replyProblems(method, path, status, body) {
  if (!api) return [];
  const { responses } = api.paths[path][method];
  const { schema } = (responses[status] ?? responses.default).content["application/json"];
  return problemsWith(schema, body, `The reply to ${method} ${path}`);
}
