import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import shipped from "../openapi.json" with { type: "json" };
import { openApiDocument } from "../src/openapi/document.js";
import { startWithRoutes } from "./routes.js";

const operations = Object.entries(shipped.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    method: method.toUpperCase(),
    path,
    ...operation,
  })),
);

test("openapi.json is current (if not: pnpm --filter @keelson/server generate)", () => {
  expect(shipped).toEqual(JSON.parse(JSON.stringify(openApiDocument())));
});

test("the served document is valid OpenAPI, and names the server's own address", async () => {
  const { url } = await startWithRoutes();
  const served = await (await fetch(`${url}/openapi.json`)).json();
  expect(served).toEqual({ ...shipped, servers: [{ url }] });
  expect(await new Validator().validate(served)).toEqual({ valid: true });
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
});

test("it has the app's routes, and no others", async () => {
  const { routes } = await startWithRoutes();
  const documented = operations.map(({ method, path }) => `${method} ${path.replace(/\{\w+\}/g, "{}")}`);
  expect(documented.sort()).toEqual(routes.filter((route) => !route.includes(":tenant")).sort());
});

test("each example that needs no earlier call works, and its reply is as described", async () => {
  const { url, adminToken } = await startWithRoutes();
  const ajv = new Ajv({ strict: false, validateFormats: false });
  const ready = operations.filter(
    ({ path }) =>
      !/\{(?!name|model)|(teams|workflows)\/\{|extendedAgentCard|v1\/card/.test(path) ||
      path.startsWith("/admin"),
  );
  // The admin's examples each create "example" first, and so delete it last.
  const isAdminDelete = ({ method, path }) => Number(method === "DELETE" && path.startsWith("/admin"));
  ready.sort((a, b) => isAdminDelete(a) - isAdminDelete(b));
  const nameIn = (path) =>
    ({ tools: "calculate", "toolkit-catalog": "github" })[path.split("/")[2]] ??
    (path.startsWith("/admin") ? "example" : "assistant");
  // The context can be read only once it is built.
  await fetch(`${url}/context/build`, { method: "POST" });
  expect(ready.length).toBeGreaterThan(25);

  for (const { method, path, parameters = [], requestBody, responses } of ready) {
    const required = (location) =>
      Object.fromEntries(
        parameters
          .filter((p) => p.required && p.in === location)
          .map(({ name, schema }) => [name, schema.enum?.[0] ?? "tea"]),
      );
    const query = String(new URLSearchParams(required("query")));
    const response = await fetch(`${url}${path.replace(/\{\w+\}/, nameIn(path))}${query && `?${query}`}`, {
      method,
      headers: {
        "content-type": "application/json",
        authorization: `Bearer ${adminToken}`,
        ...required("header"),
      },
      body: JSON.stringify(requestBody?.content["application/json"].example),
    });
    const [type, text] = [
      response.headers.get("content-type")?.split(";")[0].replace("a2a+", ""),
      await response.text(),
    ];
    expect(Object.keys(responses), `${method} ${path}: ${text}`).toContain(String(response.status));
    if (!type) continue;
    const { schema } = responses[response.status].content[type];
    const values =
      type === "text/event-stream"
        ? text.match(/(?<=^data: ).*/gm).map(JSON.parse)
        : [type === "application/json" ? JSON.parse(text) : text];
    const validate = ajv.compile({ ...schema, components: shipped.components });
    for (const value of values) expect(validate(value) || validate.errors, `${method} ${path}`).toBe(true);
  }
});
