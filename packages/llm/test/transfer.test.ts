import { execFile, execFileSync } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { getGlobalDispatcher, ProxyAgent, setGlobalDispatcher } from "undici";
import { expect, it, onTestFinished, vi } from "vitest";
import { openai } from "../src/index.js";

const hello = { messages: [{ role: "user", content: "Hello" }] };
const REPLY = JSON.stringify({ choices: [{ message: { content: "Hi" }, finish_reason: "stop" }] });
const chunk = (content) => `data: ${JSON.stringify({ choices: [{ delta: { content } }] })}\n\n`;
const modelAt = (baseURL) => openai("m", { baseURL, apiKey: "key", maxRetries: 0 });

async function listen(server, scheme = "http") {
  const sockets = [];
  await once(server.on("connection", (socket) => sockets.push(socket)).listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { url: `${scheme}://127.0.0.1:${server.address().port}`, sockets };
}

const provider = (answer = (_request, response) => response.end(REPLY)) => listen(createServer(answer));

async function proxyTo(target) {
  const tunnels = [];
  const server = createServer().on("connect", (request, socket) => {
    tunnels.push(request.url);
    const upstream = connect(Number(new URL(target).port), "127.0.0.1", () =>
      socket.write("HTTP/1.1 200 OK\r\n\r\n"),
    );
    for (const end of [socket, upstream]) end.on("error", () => {});
    socket.pipe(upstream).pipe(socket);
  });
  return { ...(await listen(server)), tunnels };
}

async function securedProvider() {
  const cwd = mkdtempSync(join(tmpdir(), "keelson-tls-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
  const server = createSecureServer({ key, cert }, (_request, response) => response.end(REPLY));
  return { ...(await listen(server, "https")), certificate: join(cwd, "cert") };
}

/** Node reads these variables when it starts. */
async function askInNewProcess(baseURL, env) {
  const script = `const { openai } = await import("./dist/index.js");
    const model = openai("m", { baseURL: "${baseURL}", apiKey: "key", maxRetries: 0 });
    console.log(await model.generate(${JSON.stringify(hello)}).then(({ text }) => text, ({ message }) => message));
    process.exit();`;
  const cwd = join(import.meta.dirname, "..");
  return (
    await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { cwd, env })
  ).stdout.trim();
}

it("uses its connections again, and not the web streams of fetch", async () => {
  const seen = [];
  const { url, sockets } = await provider((request, response) => {
    seen.push(request.headers["sec-fetch-mode"]);
    response.end(REPLY);
  });
  for (let count = 0; count < 10; count++) await modelAt(url).generate(hello);
  expect([sockets.length <= 2, seen]).toEqual([true, Array(10).fill(undefined)]);
});

it("uses a fetch that has taken the place of Node's", async () => {
  const { url } = await provider();
  const spy = vi.spyOn(globalThis, "fetch");
  onTestFinished(() => spy.mockRestore());
  expect([(await modelAt(url).generate(hello)).text, spy.mock.calls.length]).toEqual(["Hi", 1]);
});

it("goes through the proxy of the global dispatcher", async () => {
  const { url } = await provider();
  const [proxy, before] = [await proxyTo(url), getGlobalDispatcher()];
  setGlobalDispatcher(new ProxyAgent(proxy.url));
  onTestFinished(() => setGlobalDispatcher(before));
  expect([(await modelAt(url).generate(hello)).text, proxy.tunnels]).toEqual(["Hi", [new URL(url).host]]);
});

it("trusts a certificate only if NODE_EXTRA_CA_CERTS names it", async () => {
  const { url, certificate } = await securedProvider();
  expect(await askInNewProcess(url, {})).toMatch(/self.signed certificate/);
  expect(await askInNewProcess(url, { NODE_EXTRA_CA_CERTS: certificate })).toBe("Hi");
});

it.runIf(process.allowedNodeEnvironmentFlags.has("--use-env-proxy"))(
  "follows HTTPS_PROXY where Node does",
  async () => {
    const { url, certificate } = await securedProvider();
    const proxy = await proxyTo(url);
    const env = { NODE_EXTRA_CA_CERTS: certificate, NODE_USE_ENV_PROXY: "1", HTTPS_PROXY: proxy.url };
    expect([await askInNewProcess(url, env), proxy.tunnels.length]).toEqual(["Hi", 1]);
  },
);

it("follows a redirect, and takes the key to no other origin", async () => {
  const seen = [];
  const moved = await provider(async (request, response) => {
    seen.push(request.headers.authorization, JSON.parse(await text(request)).model);
    response.end(REPLY);
  });
  const { url } = await provider((_request, response) =>
    response.writeHead(307, { location: moved.url }).end("Moved"),
  );
  expect([(await modelAt(url).generate(hello)).text, seen]).toEqual(["Hi", [undefined, "m"]]);
});

it("reads a reply that was compressed unasked, and names one that is damaged", async () => {
  const bodies = [gzipSync(REPLY), gzipSync(REPLY).subarray(0, 30)];
  const { url } = await provider((_request, response) =>
    response.setHeader("Content-Encoding", "gzip").end(bodies.shift()),
  );
  expect((await modelAt(url).generate(hello)).text).toBe("Hi");
  await expect(modelAt(url).generate(hello)).rejects.toMatchObject({ code: "provider_unavailable" });
});

it("stops reading for a consumer who has, loses nothing, and hangs up on an abort", async () => {
  const [piece, count] = ["x".repeat(10_000), 3000];
  const sent = { response: undefined };
  const { url } = await provider((_request, response) => {
    sent.response = response;
    for (let index = 0; index < count; index++) response.write(chunk(piece));
  });
  const sockets = [];
  const noteSocket = ({ socket }) => sockets.push(socket);
  subscribe("undici:client:connected", noteSocket);
  onTestFinished(() => void unsubscribe("undici:client:connected", noteSocket));
  const controller = new AbortController();
  const events = modelAt(url)
    .stream({ ...hello, signal: controller.signal })
    [Symbol.asyncIterator]();
  await events.next();
  // A socket's own buffer stays full only if nothing reads from it.
  await expect
    .poll(() => sockets[0].readableLength, { timeout: 10_000 })
    .toBeGreaterThanOrEqual(sockets[0].readableHighWaterMark);
  expect(sent.response.writableLength).toBeGreaterThan(0);
  for (let index = 1; index < count; index++) expect((await events.next()).value.text).toBe(piece);
  const closed = once(sent.response, "close");
  controller.abort();
  await expect(events.next()).rejects.toMatchObject({ code: "aborted" });
  await closed;
});
