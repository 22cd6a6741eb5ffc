// Writes the two documents that the package ships. A test fails when one is out of date.
import { writeFileSync } from "node:fs";
import { configJsonSchema } from "../dist/config/json-schema.js";
import { openApiDocument } from "../dist/openapi/document.js";

const documents = { "config.schema.json": configJsonSchema(), "openapi.json": openApiDocument() };
// On one line, so that the formatter keeps every short object on one.
for (const [name, document] of Object.entries(documents))
  writeFileSync(new URL(`../${name}`, import.meta.url), JSON.stringify(document));
