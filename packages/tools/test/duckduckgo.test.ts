import { expect, test } from "vitest";
import { DuckDuckGoToolkit } from "../src/index.js";
import { call, serve } from "./setup.js";

const result = (
  href,
  title,
  kind = "web-result",
) => `<div class="result results_links ${kind} "><div class="result__body">
  <h2 class="result__title"><a class="result__a" href="${href}">${title}</a></h2>
  <a class="result__url" href="${href}">shown.test</a><a class="result__snippet">About <b>it</b>\n &amp; more</a></div></div>`;

async function setUp(reply, options) {
  const { url, requests } = await serve(() => reply);
  const toolkit = new DuckDuckGoToolkit({ baseURL: url, ...options });
  return { requests, search: (args) => call(toolkit, "duckduckgo_search", { query: "tea & cake", ...args }) };
}

test("results have their real addresses, and no adverts or repeats", async () => {
  const body = [
    result("https://duckduckgo.com/y.js?ad=1", "Buy", "result--ad"),
    result(
      "//duckduckgo.com/l/?uddg=https%3A%2F%2Fa.test%2F%3Fq%3D1%2525&amp;rut=1",
      "Tea&#x27;s <b>best</b>",
    ),
    result("javascript:void(0)", "Script"),
    result("https://b.test/", "B"),
    result("https://b.test/", "B again"),
  ].join("");
  const { search, requests } = await setUp({ body }, { region: "DE-de" });
  expect(await search()).toEqual([
    { title: "Tea's best", url: "https://a.test/?q=1%25", snippet: "About it & more" },
    { title: "B", url: "https://b.test/", snippet: "About it & more" },
  ]);
  expect(await search({ maxResults: 1 })).toHaveLength(1);
  expect(requests[0]).toMatchObject({ method: "POST", url: "/html/", body: "q=tea+%26+cake&b=&kl=de-de" });
});

test("only a page that says so means no results", async () => {
  expect(
    await (
      await setUp({ body: '<div class="result result--no-result"><span class="no-results"></span></div>' })
    ).search(),
  ).toEqual([]);
  await expect((await setUp({ body: "<h1>New design</h1>" })).search()).rejects.toMatchObject({
    code: "provider_bad_response",
  });
});

test.each([{ status: 202, body: "" }, { body: '<form id="challenge-form" action="/anomaly.js"></form>' }])(
  "challenge %# stops searches for a while",
  async (reply) => {
    const { search, requests } = await setUp(reply);
    await expect(search()).rejects.toMatchObject({ code: "provider_rate_limit" });
    await expect(search()).rejects.toMatchObject({ code: "provider_rate_limit" });
    expect(requests).toHaveLength(1);
  },
);

test("the redirect of a bang is not followed", async () => {
  const other = await serve(() => ({ body: "" }));
  const { search } = await setUp({ status: 303, headers: { location: other.url } });
  await expect(search({ query: "!w tea" })).rejects.toThrow('start with "!"');
  expect(other.connections).toBe(0);
});
