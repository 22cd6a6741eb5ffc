import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { HttpToolkit } from "../src/index.js";
import { call, failure, serve } from "./setup.js";

// Every name resolves to loopback, and every URL has the port of a server that the test started.
const toolkit = (options) =>
  new HttpToolkit({ resolver: async () => ["127.0.0.1"], allowedPrivateHosts: ["site.test"], ...options });
const at = (server, path = "/", host = "site.test") => `http://${host}:${server.port}${path}`;
const get = (url, options, more) => call(toolkit(options), "http_fetch", { url, ...more });
const redirect = (location, status = 302) => ({ status, headers: { location } });

test.each(["inner.test", "localhost", "127.0.0.1", "2130706433", "0x7f.1", "127.1", "[::ffff:127.0.0.1]"])(
  "%s is refused before any connection, directly and after a redirect",
  async (host) => {
    const inner = await serve(() => ({ body: "private" }));
    const site = await serve(() => redirect(at(inner, "/", host)));
    for (const url of [at(inner, "/", host), at(site)]) {
      await expect(get(url)).rejects.toMatchObject({
        code: "forbidden",
        message: expect.stringContaining("private or special"),
      });
    }
    expect([site.connections, inner.connections]).toEqual([1, 0]);
  },
);

test("it connects to the address that it checked, and checks again on each redirect", async () => {
  const site = await serve(({ path }) => (path === "/" ? redirect("/next") : { body: "ok" }));
  const resolver = vi.fn().mockResolvedValueOnce(["127.0.0.1"]).mockResolvedValue(["127.0.0.2"]);
  await expect(get(at(site), { resolver, allowedPrivateHosts: ["127.0.0.1"] })).rejects.toMatchObject({
    code: "forbidden",
  });
  expect(site.requests).toMatchObject([{ path: "/", headers: { host: `site.test:${site.port}` } }]);
  expect(resolver).toHaveBeenCalledTimes(2);
});

test("one refused address among a host's addresses refuses the host", async () => {
  const site = await serve(() => ({ body: "ok" }));
  const resolver = async () => ["127.0.0.1", "127.0.0.2"];
  await expect(get(at(site), { resolver, allowedPrivateHosts: ["127.0.0.1"] })).rejects.toThrow("private");
  expect((await get(at(site), { resolver, allowedPrivateHosts: ["127.0.0.0/30"] })).text).toBe("ok");
  await expect(get(at(site), { resolver: async () => [] })).rejects.toThrow("has no address");
});

test("allowedHosts holds across redirects", async () => {
  const other = await serve(() => ({ body: "other" }));
  const site = await serve(() => redirect(at(other, "/", "other.test")));
  await expect(get(at(site), { allowPrivate: true, allowedHosts: ["SITE.test"] })).rejects.toThrow(
    "The allowed hosts are: site.test",
  );
  expect(other.connections).toBe(0);
});

test("other schemes, passwords in URLs and routing headers are refused", async () => {
  const site = await serve(() => redirect(at(site).replace("http:", "ftp:")));
  await expect(get(at(site))).rejects.toThrow("Only http");
  await expect(get(at(site, "/", "me:pw@site.test"))).rejects.toThrow("user name or password");
  await expect(get("site.test")).rejects.toThrow("not a URL");
  for (const name of [
    "Host",
    "X-HTTP-Method-Override",
    "X_HTTP_Method_Override",
    "X-Forwarded-Host",
    "Forwarded",
    "X-Original-URI",
    "Transfer-Encoding",
  ]) {
    await expect(get(at(site), {}, { headers: [{ name, value: "x" }] })).rejects.toThrow("cannot be set");
  }
  await expect(get(at(site), {}, { headers: [{ name: "a", value: "b\r\nc: d" }] })).rejects.toThrow(
    "one line",
  );
  expect(site.requests).toHaveLength(1);
});

test("credentials go to their own origin only, and are hidden when echoed", async () => {
  const other = await serve(({ path }) =>
    path === "/back" ? redirect(at(site, "/v1/echo")) : { body: "other" },
  );
  const site = await serve(({ path, headers }) => {
    if (path === "/v1/away") return redirect(at(other, "/back"));
    return path === "/v1/moved" ? redirect("echo") : { body: `got ${headers.authorization}` };
  });
  const options = { baseURL: at(site, "/v1"), headers: { Authorization: "Bearer marker-token" } };
  expect((await get("moved", options)).text).toBe("got Bearer [redacted]");

  const headers = [
    { name: "X-Api-Key", value: "from-model" },
    { name: "Accept", value: "text/csv" },
  ];
  expect((await get("away", options, { headers })).text).toBe("got undefined");
  await get(at(other), options);
  expect(other.requests[0].headers.accept).toBe("text/csv");
  expect(JSON.stringify(other.requests)).not.toMatch(/marker-token|from-model/);
});

test("a change follows only a 307 or 308 within its origin, and shows any other redirect", async () => {
  const other = await serve(() => ({ body: "other" }));
  const routes = {
    "/old": redirect("/new", 308),
    "/away": redirect(at(other), 307),
    "/form": redirect("/new", 301),
  };
  const site = await serve(({ path }) => routes[path] ?? { status: 201, body: "made" });
  const send = (path) =>
    call(toolkit(), "http_request", { method: "POST", url: at(site, path), body: '{"a":"é"}' });
  expect(await send("/old")).toMatchObject({ status: 201, text: "made" });
  expect(site.requests[1]).toMatchObject({
    method: "POST",
    body: '{"a":"é"}',
    headers: { "content-type": "application/json" },
  });
  expect(await send("/away")).toMatchObject({ status: 307, headers: { location: at(other) } });
  expect(await send("/form")).toMatchObject({ status: 301 });
  expect(other.connections).toBe(0);
});

test("redirects are counted", async () => {
  const site = await serve(() => redirect("/"));
  await expect(get(at(site), { maxRedirects: 2 })).rejects.toMatchObject({ code: "limit_exceeded" });
  expect(site.requests).toHaveLength(3);
  expect((await get(at(site), { maxRedirects: 0 })).status).toBe(302);
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("size is limited after %s is undone", async (encoding, compress) => {
  const body = compress("é".repeat(500_000));
  const site = await serve(() => ({ headers: { "content-encoding": encoding }, body }));
  expect(await get(at(site), { maxResponseBytes: 2001 })).toMatchObject({
    text: "é".repeat(1000),
    note: "Only the first 2001 bytes were read.",
  });
});

test("an endless response is cut and closed, and a broken one is an error", async () => {
  const site = await serve(({ path }, response) => {
    if (path === "/bad") return { headers: { "content-encoding": "gzip" }, body: "not gzip" };
    response.write("x".repeat(5000), () => path === "/cut" && response.destroy());
  });
  expect((await get(at(site), { maxResponseBytes: 100 })).text).toHaveLength(100);
  await site.requests[0].closed;
  await expect(get(at(site, "/bad"))).rejects.toMatchObject({ code: "provider_unavailable" });
  await expect(get(at(site, "/cut"))).rejects.toMatchObject({ code: "provider_unavailable" });
});

test("the time limit covers the resolver and the body, and an abort closes the connection", async () => {
  const site = await serve((_, response) => void response.write("start"));
  await expect(get(at(site), { timeoutMs: 50, resolver: () => new Promise(() => {}) })).rejects.toMatchObject(
    { code: "timeout" },
  );
  const controller = new AbortController();
  const pending = failure(call(toolkit(), "http_fetch", { url: at(site) }, controller.signal));
  await vi.waitUntil(() => site.requests.length, 10_000);
  controller.abort();
  expect((await pending).code).toBe("aborted");
  await site.requests[0].closed;
  await expect(
    call(toolkit({ timeoutMs: 100 }), "http_request", { method: "DELETE", url: at(site) }),
  ).rejects.toThrow("may have been made");
});

test("a page becomes its words and links, in its own encoding", async () => {
  const html = `<html><head><meta charset="iso-8859-1"><title>Café</title><style>p{}</style></head><body>
    <script>if (a<b) c()</script><h2>Menu &amp; more</h2><ul><li><p>Tea <b>hot</b></p><li><a href="/cake">Cake</a></ul>
    <a href="/card"><h3>Card</h3><p>Words</p></a><svg><path/></svg><p hidden>unseen</p>
    <table><tr><td>a</td><td>b</td></tr></table><pre>x\n  y</pre>`;
  const site = await serve(() => ({
    headers: { "content-type": "text/html" },
    body: Buffer.from(html, "latin1"),
  }));
  expect((await get(at(site))).text).toBe(
    `Café\n## Menu & more\n- Tea hot\n- Cake <${at(site, "/cake")}>\n### Card\nWords\n<${at(site, "/card")}>\na | b\nx\n  y`,
  );
  expect((await get(at(site), {}, { raw: true })).text).toBe(html);
});

test("error statuses, binary bodies and deep nesting are each explained", async () => {
  const routes = {
    "/busy": { status: 429, headers: { "retry-after": "7", "set-cookie": "a=b" }, body: "slow down" },
    "/png": { headers: { "content-type": "image/png" }, body: "PNG" },
    "/deep": { headers: { "content-type": "text/html" }, body: "<div>".repeat(300_000) },
  };
  const site = await serve(({ path }) => routes[path]);
  expect(await get(at(site, "/busy"))).toEqual({
    status: 429,
    url: at(site, "/busy"),
    headers: { "content-type": "text/plain", "retry-after": "7" },
    text: "slow down",
  });
  expect((await get(at(site, "/png"))).note).toContain("not text");
  await expect(get(at(site, "/deep"))).rejects.toMatchObject({ code: "limit_exceeded" });
});

test("a long response can be read on, unless that would repeat a change", async () => {
  const site = await serve(() => ({ body: `${"x".repeat(20_000)}end` }));
  const { nextOffset } = await get(at(site));
  expect((await get(at(site), {}, { offset: nextOffset })).text).toBe("end");
  const changed = await call(toolkit(), "http_request", { method: "PUT", url: at(site) });
  expect([changed.nextOffset, changed.text.slice(20_000)]).toEqual([undefined, "… [3 more characters]"]);
});

test("host lists take names, addresses and ranges, and nothing else", () => {
  for (const entry of ["*.site.test", "10.0.0.1", "10.0.0.0/32", "::1", "fd00::/128"])
    expect(() => toolkit({ allowedHosts: [entry] })).not.toThrow();
  for (const entry of ["10.0.0.0/33", "fd00::/129", "10.0.0.0/", "site.test/8", "site.test:80", ""])
    expect(() => toolkit({ allowedHosts: [entry] })).toThrow("Expected a host name");
});
