import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { textOf } from "@keelson/contracts";
import { scriptedModel } from "@keelson/testing";
import { chromium } from "playwright-core";
import { expect, onTestFinished, vi, test as vitestTest } from "vitest";
import { WebSocketServer } from "ws";
import { BrowserAgent } from "../src/index.js";
import { findChromium } from "../src/launch.js";

const isInstalled = await findChromium({}).catch((error) => {
  if (process.env.KEELSON_REQUIRE_SERVERS === "1") throw error;
  console.warn(`${error.message} The browser agent's tests are skipped.`);
});

export const test = vitestTest.skipIf(!isInstalled);

/** A page is HTML, or a function of the request, the response and the body. `tls` is a key and a certificate. */
export async function serve(pages = {}, tls = undefined) {
  const hits = [];
  const server = (tls ? createSecureServer(tls) : createServer()).on("request", async (request, response) => {
    hits.push(request.url);
    const body = Buffer.concat(await request.toArray()).toString();
    const page = pages[request.url.split("?")[0]];
    response.setHeader("content-type", "text/html; charset=utf-8");
    response.statusCode = page === undefined ? 404 : 200;
    response.end(typeof page === "function" ? page(request, response, body) : (page ?? "Not here"));
  });
  new WebSocketServer({ server }).on("connection", (socket, { url }) => {
    hits.push(`ws ${url}`);
    socket.send("socket says hello");
  });
  const site = { hits, connections: 0, pages };
  server.on("connection", () => site.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  return Object.assign(site, {
    port,
    host: `127.0.0.1:${port}`,
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}`,
  });
}

export const call = (verb, args = {}) => ({ name: `browser_${verb}`, args });

const resultsIn = (messages) =>
  messages.filter(({ role }) => role === "tool").flatMap(({ content }) => content);

/**
 * An agent whose model makes these calls in turn, and then answers. A step may be a function of `ref`, which finds an
 * element in the prompt as a model would. The test fails if a browser is left open.
 */
export function agentOn(site, steps, options = {}) {
  const results = [];
  const rest = [...steps];
  const model = scriptedModel(async ({ messages }) => {
    results.push(
      ...resultsIn(messages.slice(-1)).map((result) => ({ ...result, text: textOf(result.content) })),
    );
    const lines = resultsIn(messages).flatMap(({ content }) => textOf(content).split("\n"));
    const ref = (label) =>
      /ref=([\w-]+)/.exec(lines.findLast((line) => line.includes(label) && line.includes("ref=")))?.[1];
    const next = rest.shift();
    const step = typeof next === "function" ? await next(ref) : next;
    return step === undefined
      ? "Done."
      : typeof step === "string" || step instanceof Error
        ? step
        : { toolCalls: [step].flat() };
  });
  const launch = vi.spyOn(chromium, "launch");
  const browsers = () =>
    launch.mock.settledResults.filter(({ type }) => type === "fulfilled").map(({ value }) => value);
  const open = () => browsers().filter((browser) => browser.isConnected()).length;
  onTestFinished(() => {
    const left = open();
    launch.mockRestore();
    expect(left).toBe(0);
  });
  const agent = new BrowserAgent({ model, allowedDomains: [site.host], ...options });
  return { agent, model, results, browsers, open };
}
