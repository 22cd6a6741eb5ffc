import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { defineTool, isToolContent, validate } from "@keelson/contracts";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { createServer } from "@modelcontextprotocol/server-everything/dist/server/index.js";
import { expect, onTestFinished, test } from "vitest";
import { host, listen, namesOf, scratch, start, until } from "./set-up.js";

const program = (name) =>
  createRequire(import.meta.url).resolve(`@modelcontextprotocol/${name}/dist/index.js`);

test("server-filesystem reads and writes in the directory, and refuses what is outside", async () => {
  const directory = scratch();
  writeFileSync(join(directory, "note.txt"), "Grüße 🌍");
  const command = [process.execPath, program("server-filesystem"), "."];
  const { mcp, call, errors } = start({ files: { type: "local", command } }, { directory });

  expect(await call("read_text_file", { path: "note.txt" })).toBe("Grüße 🌍");
  await call("write_file", { path: "new.txt", content: "written" });
  expect(readFileSync(join(directory, "new.txt"), "utf8")).toBe("written");
  await expect(call("read_text_file", { path: join(scratch(), "other.txt") })).rejects.toThrow(
    "Access denied",
  );

  const read = (await mcp.listTools()).map(defineTool).find(({ name }) => name === "read_text_file");
  expect(read).toMatchObject({
    server: "files",
    annotations: { readOnlyHint: true },
    jsonSchema: { required: ["path"] },
  });
  expect(await validate(read.parameters, { path: 1 })).toEqual({
    ok: false,
    problem: expect.stringContaining("path"),
  });
  expect(errors).toEqual([]);
});

test.each(["stdio", "http", "sse", "remote at /mcp", "remote at /sse", "http at /sse"])(
  "server-everything over %s",
  async (way) => {
    const { url, sse } = await host({
      create() {
        const { server, cleanup } = createServer();
        onTestFinished(() => cleanup());
        return server;
      },
    });
    const { call } = start({
      all:
        way === "stdio"
          ? { command: process.execPath, args: [program("server-everything"), "stdio"] }
          : { type: way.split(" ")[0], url: way.endsWith("sse") ? sse : url },
    });

    expect(await call("get-sum", { a: 2, b: 3 })).toContain("5");
    const image = await call("get-tiny-image");
    expect(isToolContent(image)).toBe(true);
    expect(image.parts[1]).toEqual({
      type: "image",
      mediaType: "image/png",
      data: expect.stringMatching(/^iVBOR/),
    });
    expect(JSON.parse(await call("get-structured-content", { location: "Chicago" }))).toHaveProperty(
      "humidity",
    );
    expect(await call("get-resource-reference", { resourceType: "Text" })).toContain("plaintext resource");
    expect(await call("get-resource-links", { count: 1 })).toMatch(/Resource link ".+": demo:/);
  },
);

test("a server that speaks only the 2026-07-28 protocol is used, and its changes are followed", async () => {
  const tools = ["first"];
  const handler = createMcpHandler(
    () => {
      const server = new McpServer({ name: "new", version: "1" });
      for (const name of tools)
        server.registerTool(name, {}, () => ({ content: [{ type: "text", text: name }] }));
      return server;
    },
    { legacy: "reject" },
  );
  onTestFinished(() => handler.close());
  const { origin } = await listen(async (request, response) => {
    const { method, headers } = request;
    const reply = await handler.fetch(
      new Request(origin, { method, headers, body: request, duplex: "half" }),
    );
    response.writeHead(reply.status, Object.fromEntries(reply.headers));
    for await (const chunk of reply.body ?? []) response.write(chunk);
    response.end();
  });
  const { mcp, call } = start({ modern: { url: origin } });

  expect(await call("first")).toBe("first");
  tools.push("second");
  handler.notify.toolsChanged();
  await until(async () => expect(await namesOf(mcp)).toEqual(["first", "second"]));
});
