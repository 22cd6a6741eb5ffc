import { expect, test } from "vitest";
import { serveConfig } from "./keelson.js";

const auth = { tokens: [{ token: "a-token-that-is-long-enough", userId: "alice" }] };

test("GET / is the console for any client, and its files are public, cached and under a strict policy", async () => {
  const { url } = await serveConfig({ auth });
  const page = await fetch(url);
  expect(Object.fromEntries(page.headers)).toMatchObject({
    "content-type": "text/html; charset=utf-8",
    "cache-control": "no-cache",
    "content-security-policy": expect.stringMatching(
      /^default-src 'none'(; [a-z-]+ '(self|none)'( data:)?)+$/,
    ),
  });

  const files = [...(await page.text()).matchAll(/(?:src|href)="(.*?)"/g)].map(([, file]) => file);
  expect(files.length).toBeGreaterThan(1);
  for (const file of files) {
    expect(file).toMatch(/^\.\/assets\/.+-[\w-]{8}\.\w+$/);
    const { status, headers } = await fetch(new URL(file, url));
    expect([status, headers.get("cache-control")]).toEqual([200, "public, max-age=31536000, immutable"]);
  }
  for (const path of ["/assets", "/assets/", "/assets/gone.js", "/assets/..%2f..%2fcli.js", "/assets/%zz"]) {
    const missing = await fetch(url + path);
    expect([missing.status, (await missing.json()).error.code], path).toEqual([404, "not_found"]);
  }
  const links = await fetch(url, { headers: { accept: "application/json" } });
  expect([await links.json(), links.headers.get("vary")]).toMatchObject([
    { agents: "/api/agents" },
    "Accept",
  ]);
});

test("server.console: false leaves only the links", async () => {
  const [on, off] = await Promise.all([serveConfig({}), serveConfig({ server: { console: false } })]);
  const [script] = /\/assets\/[^"]+\.js/.exec(await (await fetch(on.url)).text());
  expect((await off.call("/")).body).toMatchObject({ agents: "/api/agents" });
  expect((await off.call(script)).status).toBe(404);
});
