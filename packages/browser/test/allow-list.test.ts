import { createSocket } from "node:dgram";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test as plainTest, vi } from "vitest";
import { AllowList } from "../src/allow-list.js";
import { agentOn, call, serve, test } from "./site.js";

test("nothing reaches a server that is not listed, by any road", async () => {
  const other = await serve();
  const udp = createSocket("udp4").bind(0, "127.0.0.1");
  await once(udp, "listening");
  onTestFinished(() => void udp.close());
  const packets = vi.fn();
  udp.on("message", packets);
  const redirect = (location) => (_request, response) => void response.writeHead(302, { location });
  const site = await serve({ "/hop": redirect("/out"), "/out": redirect(other.url) });
  site.pages["/"] = `<img src=${other.url}/img><img src=/hop><iframe src=${other.url}/frame></iframe>
    <script src=${other.url}/script></script><link rel=preconnect href=${other.url}>
    <a href=${other.url}/popup target=_blank>Pop</a><a href=${other.url}/link>Leave</a><p id=out></p>
    <script>
      fetch("${other.url}/fetch", { method: "POST" }); fetch("https://${other.host}/tls");
      navigator.sendBeacon("${other.url}/beacon"); new WebSocket("ws://${other.host}/ws");
      new Worker(URL.createObjectURL(new Blob(['fetch("${other.url}/w"); new WebSocket("ws://${other.host}/w")'])));
      new WebSocket("ws://${site.host}/ours").onmessage = ({ data }) => (out.textContent = data);
      const peer = new RTCPeerConnection({ iceServers: [{ urls: "stun:127.0.0.1:${udp.address().port}" }] });
      peer.createDataChannel(""); peer.setLocalDescription();
    </script>`;
  const { agent, results } = agentOn(site, [
    call("navigate", { url: site.url }),
    (ref) => call("click", { ref: ref("Pop") }),
    call("back"),
    (ref) => call("click", { ref: ref("Leave") }),
    call("navigate", { url: `${site.url}/hop` }),
    call("navigate", { url: other.url }),
    call("navigate", { url: site.url }),
  ]);
  await agent.run("Go.");
  expect(other.connections).toBe(0);
  expect(packets).not.toHaveBeenCalled();
  expect(results[2].text).toContain("socket says hello");
  for (const step of [0, 1, 3, 4, 5]) expect(results[step].text).toContain(`${other.host} is blocked`);
  expect(results[6].isError).toBeUndefined();
});

test("by default, files and private addresses are refused, with no browser started", async () => {
  const site = await serve();
  const urls = [
    pathToFileURL(import.meta.filename).href,
    `view-source:${site.url}`,
    "data:text/html,hi",
    site.url,
  ];
  urls.push(`http://0x7f.1:${site.port}`, `http://shop.test:${site.port}`, "shop");
  const { agent, results, browsers } = agentOn(site, [urls.map((url) => call("navigate", { url }))], {
    allowedDomains: undefined,
    resolver: async () => ["127.0.0.1"],
  });
  await agent.run("Go.");
  expect(results.map(({ text }) => /Only http|private address|whole address/.exec(text)?.[0])).toEqual([
    ...Array(3).fill("Only http"),
    ...Array(3).fill("private address"),
    "whole address",
  ]);
  expect([site.connections, browsers().length]).toEqual([0, 0]);
});

test("a listed name is reached at the address that was checked, and a private one needs its own listing", async () => {
  const site = await serve();
  site.pages["/"] =
    `<h1>Shop</h1><img src=http://cdn.test:${site.port}/cdn><img src=http://ads.test:${site.port}/ads>`;
  const resolver = vi.fn(async () => ["127.0.0.1"]);
  const { agent, results } = agentOn(site, [call("navigate", { url: `http://www.shop.test:${site.port}` })], {
    allowedDomains: ["cdn.test"],
    allowedPrivateHosts: ["*.shop.test"],
    resolver,
  });
  await agent.run("Go.");
  expect(results[0].text).toMatch(/cdn.test:\d+ is blocked: it has a private address.*Shop/s);
  expect(site.hits.filter((path) => path !== "/favicon.ico")).toEqual(["/"]);
  expect(resolver).not.toHaveBeenCalledWith("ads.test");
});

plainTest.each([
  [" Shop.TEST. ", "https://shop.test/", true],
  ["bücher.test", "https://BÜCHER.test/", true],
  ["shop.test", "https://shop.test./", true],
  ["shop.test", "https://evilshop.test/", false],
  ["shop.test", "https://shop.test@evil.test/", false],
  ["shop.test", "https://www.shop.test/", false],
  ["*.shop.test", "https://a.b.shop.test/", true],
  ["shop.test:443", "https://shop.test/", true],
  ["shop.test:443", "http://shop.test/", false],
  ["[::1]:3000", "http://[::1]:3000/", true],
  ["127.0.0.0/8", "http://127.0.0.9/", true],
])("the entry %j and %s: %s", async (entry, url, isAllowed) => {
  const list = new AllowList({
    allowedDomains: [],
    allowedPrivateHosts: [entry],
    resolver: async () => ["127.0.0.1"],
  });
  expect(await list.addressesOf(new URL(url)).then(Boolean, () => false)).toBe(isAllowed);
});

plainTest.each(
  [
    ["https://shop.test"],
    ["shop.test/cart"],
    ["a.test, b.test"],
    ["*"],
    [""],
    ["10.0.0.0/99"],
    "shop.test",
    null,
  ].map((value) => [value]),
)("allowedDomains: %j is refused, rather than ignored", (allowedDomains) =>
  expect(() => new AllowList({ allowedDomains })).toThrow("allowedDomains"),
);
