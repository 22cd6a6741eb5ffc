import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineTool, Runs, registry } from "@keelson/core";
import { expect, onTestFinished, test as plainTest, vi } from "vitest";
import * as z from "zod";
import { BrowserAgent } from "../src/index.js";
import { agentOn, call, serve, test } from "./site.js";

const HOME = { "/": "<button>Buy</button>" };

test("each run has a fresh browser, and one that does not browse has none", async () => {
  const site = await serve({
    "/": '<body><script>document.body.append("Found:" + document.cookie + (localStorage.a ?? "") + "."); document.cookie = localStorage.a = "a=1"</script>',
  });
  const visit = call("navigate", { url: site.url });
  const { agent, results, browsers } = agentOn(site, [visit, visit, "One.", visit, "Two.", "Three."]);
  for (let run = 0; run < 3; run++) await agent.run("Go.", { sessionId: "same" });
  expect(results.map(({ text }) => /Found:.*\./.exec(text)[0])).toEqual([
    "Found:.",
    "Found:a=1a=1.",
    "Found:.",
  ]);
  expect(browsers()).toHaveLength(2);
});

test("the browser closes when the model fails, and when the stream is left", async () => {
  const site = await serve(HOME);
  const visit = call("navigate", { url: site.url });
  const { agent, open, browsers } = agentOn(site, [visit, new Error("Model down"), visit]);
  await expect(agent.run("Go.")).rejects.toThrow("Model down");
  expect(open()).toBe(0);
  for await (const event of agent.stream("Go.")) {
    if (event.type !== "tool.completed") continue;
    expect(open()).toBe(1);
    break;
  }
  expect(browsers()).toHaveLength(2);
});

test("the browser closes on an abort: while it starts, and with no one reading", async () => {
  const site = await serve(HOME);
  const visit = call("navigate", { url: site.url });
  const { agent, open, browsers } = agentOn(site, [visit, visit]);
  const early = new AbortController();
  const starting = async () => {
    for await (const { type } of agent.stream("Go.", { signal: early.signal }))
      if (type === "tool.started") setTimeout(() => early.abort(), 20);
  };
  await expect(starting()).rejects.toMatchObject({ code: "aborted" });
  expect(open()).toBe(0);

  const late = new AbortController();
  const events = agent.stream("Go.", { signal: late.signal })[Symbol.asyncIterator]();
  while ((await events.next()).value.type !== "tool.completed");
  expect(browsers().at(-1).isConnected()).toBe(true);
  late.abort();
  await vi.waitFor(() => expect(open()).toBe(0), 10_000);
});

test("a run that waits for approval has no browser, and is then told that its page is gone", async () => {
  const site = await serve(HOME);
  const pay = defineTool({
    name: "pay",
    description: "Pays",
    parameters: z.object({}),
    needsApproval: true,
    execute: () => "Paid.",
  });
  const visit = call("navigate", { url: site.url });
  let buy = {};
  const askToPay = (ref) => {
    buy = call("click", { ref: ref("Buy") });
    return { name: "pay" };
  };
  const { agent, results, model, open } = agentOn(site, [visit, askToPay, () => buy, visit, () => buy], {
    tools: [pay],
  });
  const runs = new Runs().for("ada");
  const { runId } = await runs.start(agent, "Buy it.");
  const waiting = await runs.wait(runId);
  expect([waiting.status, open()]).toEqual(["input-required", 0]);
  await runs.answer(runId, waiting.requests[0].id, { approved: true }, { runnable: agent });
  expect((await runs.wait(runId)).status).toBe("completed");
  expect(results[1].text).toMatch(/^Paid.*Its page is gone/s);
  expect(JSON.stringify(model.requests[2].messages)).not.toContain("[ref=");
  expect(results[2].text).toContain("Its page is gone");
  expect(results[3].text).toMatch(/new browser.*Buy/s);
  expect(results[4].text).toContain("is not on the page");
});

test("after a crash in mid-click, the click is not repeated, and the model hears that its page is gone", async () => {
  const site = await serve(HOME);
  const { agent, results, browsers } = agentOn(site, [
    call("navigate", { url: site.url }),
    (ref) => call("click", { ref: ref("Buy") }),
  ]);
  const events = [];
  for await (const event of agent.stream("Buy.", { runId: "r" })) {
    events.push(event);
    if (event.call?.name === "browser_click") break;
  }
  await agent.run("Buy.", { runId: "r", journal: { events, answers: {} } });
  expect(results.at(-1).text).toMatch(/outcome is unknown.*Its page is gone/s);
  expect(browsers()).toHaveLength(1);
});

test("a browser that dies is replaced at the next navigation", async () => {
  const site = await serve(HOME);
  const visit = call("navigate", { url: site.url });
  const die = () =>
    browsers()[0]
      .close()
      .then(() => call("snapshot"));
  const { agent, results, browsers } = agentOn(site, [visit, die, visit]);
  await agent.run("Go.");
  expect(results[1].text).toContain("Its page is gone");
  expect(results[2].text).toContain("Buy");
});

plainTest("a browser that is missing, or does not start, fails the run", async () => {
  const site = await serve(HOME);
  const run = (executablePath) =>
    agentOn(site, [call("navigate", { url: site.url })], { executablePath }).agent.run("Go.");
  await expect(run(join(tmpdir(), "no-such-browser"))).rejects.toMatchObject({ code: "missing_dependency" });
  await expect(run(process.execPath)).rejects.toThrow("Chromium did not start");
});

plainTest("it is listed when it has a name, and refuses bad options at once", async () => {
  const { agent, model } = agentOn({ host: "shop.test" }, [], { name: "shopper" });
  expect(registry.get("agent", "shopper")).toBe(agent);
  expect(agent.tools.map(({ name }) => name)).toContain("browser_click");
  expect(() => new BrowserAgent({})).toThrow("needs a `model`");
  expect(() => new BrowserAgent({ model, maxPageChars: 0 })).toThrow("maxPageChars");
});

plainTest("it imports without Playwright, and names the install command on first use", () => {
  const here = (...path) => join(import.meta.dirname, "..", ...path);
  const cwd = mkdtempSync(join(tmpdir(), "keelson-browser-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(here("dist"), join(cwd, "dist"), { recursive: true });
  for (const name of ["package.json", "node_modules/.keep"]) cpSync(here("package.json"), join(cwd, name));
  for (const name of ["@keelson", "zod"])
    symlinkSync(here("node_modules", name), join(cwd, "node_modules", name));
  const program = `
    import { BrowserAgent } from "./dist/index.js";
    await new BrowserAgent({ model: { generate() {} } }).run("Go.").catch(({ message }) => console.log(message));`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd, env: {} });
  expect(String(output)).toContain("npm install playwright-core");
});
