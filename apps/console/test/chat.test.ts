import { expect } from "vitest";
import { open, test } from "./browser.js";
import { agentOn, asksFirst, folder, mockProvider, SUM, serve, start } from "./server.js";

const answers = (page) => page.locator(".markdown").allTextContents();

test("a reload in mid-answer picks the stream up, and nothing comes twice", async () => {
  const { url, mock } = await start();
  mock.enqueue({ text: "Let me work it out.", ...SUM, hang: "mid-stream" }, "It is 42.");
  const { page, button, sees, say } = await open(url);
  await say("What is 6*7?");
  await sees("Let me work it out.");

  await page.reload();
  await sees("Let me work it out.");
  await button("Stop").waitFor();
  mock.release();
  await button("Send").waitFor();
  expect(await answers(page)).toEqual(["Let me work it out.", "It is 42."]);
  expect(mock.requests).toHaveLength(2);
});

test("a run that waits goes on in the same tab after the server has restarted", async () => {
  const mock = await mockProvider();
  mock.enqueue({ text: "One moment.", ...SUM }, "It is 42.");
  const cwd = folder({ "keelson.json": asksFirst(agentOn(mock)) });
  const first = await serve(["--config", "keelson.json"], { cwd });
  const { page, button, sees, say, requests } = await open(first.url, { expected: /net::ERR_/ });
  await say("What is 6*7?");
  await button("Approve").waitFor();

  await first.stop();
  await sees("Reconnecting");
  await serve(["--config", "keelson.json", "--port", new URL(first.url).port], { cwd });
  await button("Approve").click();
  await sees("It is 42.");
  expect(await answers(page)).toEqual(["One moment.", "It is 42."]);
  const resumed = requests.findLast((request) => request.url().endsWith("/events"));
  expect(Number(resumed.headers()["last-event-id"])).toBeGreaterThan(3);
});

test("an answer that a restart cuts off starts again, once the user sends their key anew", async () => {
  const mock = await mockProvider();
  mock.enqueue({ text: "Once upon", hang: "mid-stream" }, "A whole story.");
  const cwd = folder({ "keelson.json": { agents: [agentOn(mock)] } });
  const first = await serve(["--config", "keelson.json"], { cwd });
  const { page, button, field, sees, say } = await open(first.url, { expected: /net::ERR_|status of 503/ });
  await button("Your key").click();
  await field("Key for openai").fill("sk-mine");
  await button("Save").click();
  await button("Key set").waitFor();
  await say("Tell a story");
  await sees("Once upon");

  await first.stop("SIGTERM");
  await serve(["--config", "keelson.json", "--port", new URL(first.url).port], { cwd });
  await button("Go on with my key").click();
  await sees("A whole story.");
  expect(await answers(page)).toEqual(["A whole story."]);
  expect(mock.requests.map(({ apiKey }) => apiKey)).toEqual(["sk-mine", "sk-mine"]);
});

test("Stop ends the model's call, and keeps what was written", async () => {
  const { url, mock } = await start();
  mock.enqueue({ text: "Once upon a time", hang: "mid-stream" }, "Still here.");
  const { page, button, sees, say } = await open(url);
  await say("Tell a story");
  await sees("Once upon a time");
  await button("Stop").click();
  await sees("Stopped");
  expect(await mock.requests[0].ended).toBe("disconnected");
  await say("Hello?");
  await sees("Still here.");
  expect(await answers(page)).toEqual(["Once upon a time", "Still here."]);
});

test("a denied tool does not run, and the model hears why", async () => {
  const { url, mock } = await start(asksFirst);
  mock.enqueue(SUM, "As you wish.");
  const { button, field, sees, say } = await open(url);
  await say("What is 6*7?");
  await field("Reason for denying").fill("Do it in your head");
  await button("Deny").click();
  await sees("As you wish.");
  await sees(/^Denied$/);
  const result = JSON.stringify(mock.requests[1].messages.at(-1).content);
  expect(result).toContain("Do it in your head");
  expect(result).not.toMatch(/\b42\b/);
});

test("Markdown is rendered, and markup from users, models and tools stays text", async () => {
  const { url, mock, call } = await start(asksFirst);
  const markup = `<img src="${mock.url}/a.png" onerror="alert(1)"><script>alert(2)</script><b>bold</b>`;
  mock.enqueue(
    { toolCalls: [{ name: "calculate", args: { expression: markup } }] },
    `Look: ${markup}\n\n![chart](${mock.url}/b.png) [click](javascript:alert(3))\n\n| Tide | Time |\n|---|---|\n| **High** | 6 |`,
  );
  await call("/api/memories", { content: markup });
  const { page, button, link, sees, say } = await open(url);
  async function staysText(within) {
    await sees(markup, page.locator(within));
    expect(await page.locator("main :is(img, script, b, [href^=javascript])").count()).toBe(0);
  }

  await say(markup);
  await staysText(".said");
  await sees("<b>bold</b>", page.locator(".request"));
  await button("Approve").click();
  await page.locator("td strong", { hasText: "High" }).waitFor();
  await link("Image: chart").waitFor();
  await page.locator("summary").click();
  await sees("<b>bold</b>", page.locator(".fold pre"));
  await staysText(".markdown");
  await link("Runs").click();
  await page.locator(".run-row").click();
  await staysText(".code");
  await link("Memory").click();
  await staysText(".memory");
});

test("one's own key goes in a header alone, and lasts only as long as the tab", async () => {
  const KEY = "sk-my-own-marker";
  const { url, mock } = await start(undefined, { apiKeys: [KEY], reply: () => "Hello, key holder." });
  const { page, button, field, sees, say, requests } = await open(url);
  await say("Hello");
  await sees("You can give one of your own");

  await button("Your key").click();
  await field("Key for openai").fill("sk-“curly”");
  await button("Save").click();
  await sees("a character that no key has");
  await field("Key for openai").fill(` ${KEY} `);
  await button("Save").click();
  await button("Key set").waitFor();
  await page.reload();
  await say("Hello again");
  await sees("Hello, key holder.");

  expect(mock.requests.at(-1).apiKey).toBe(KEY);
  expect(requests.map((request) => request.url() + request.postData()).join()).not.toContain(KEY);
  expect(JSON.stringify(await page.context().storageState())).not.toContain(KEY);
});

test("past conversations can be opened, carried on and deleted, whatever their ids", async () => {
  const { url, mock, ask, call } = await start();
  mock.enqueue("About bees.", "About tides.", "More on bees.");
  await ask("Bees?", { sessionId: "a/b ?#é 100%" });
  await ask("Tides?", { sessionId: "other" });
  const { page, button, link, sees, say } = await open(url);

  await link(/^Bees/).click();
  await sees("About bees.");
  await say("Go on");
  await sees("More on bees.");
  expect(await answers(page)).toEqual(["About bees.", "More on bees."]);
  await button("Delete “Bees?”").click();
  await button("Delete").click();
  await sees("Talk to assistant");
  expect((await call("/api/sessions")).body.sessions).toMatchObject([{ sessionId: "other" }]);
});

test("a message that cannot be sent stays in the box", async () => {
  const { url, stop } = await start();
  const { button, field, sees, say } = await open(url, { expected: /net::ERR_/ });
  await button("Send").waitFor();
  await stop();
  await say("A long thought");
  await sees("The server does not answer");
  expect(await field("Message").inputValue()).toBe("A long thought");
});

test("a team's answer comes once, and its timeline has members, tools, models and tokens", async () => {
  const { url, mock } = await start(({ tools: _tools, ...leader }) => ({
    teams: [{ ...leader, name: "crew", mode: "broadcast", members: ["assistant"] }],
  }));
  const usage = (inputTokens) => ({ inputTokens, outputTokens: 1 });
  mock.enqueue(
    { ...SUM, usage: usage(10) },
    { text: "Mine is 42.", usage: usage(20) },
    { text: "We say 42.", usage: usage(30) },
  );
  const { page, field, link, sees, say } = await open(url);
  await field("Chat with").selectOption("crew");
  await say("What is 6*7?");
  await link(/63 tokens/).waitFor();
  await sees("We say 42.");
  expect(await answers(page)).toEqual(["Mine is 42.", "We say 42."]);

  await link(/63 tokens/).click();
  await sees("Timeline");
  expect(await page.locator(".timeline summary").allTextContents()).toEqual(
    [
      /^assistant32 tokens[\d.]+ m?s$/,
      /^openai\/test-model11 tokens[\d.]+ m?s$/,
      /^calculate[\d.]+ m?s$/,
      /^openai\/test-model21 tokens/,
      /^crew.*31 tokens/,
      /^openai\/test-model31 tokens/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("it all works by keyboard", async () => {
  const { url, mock } = await start(asksFirst);
  mock.enqueue(SUM, "It is 42.", { text: "Once upon", hang: "mid-stream" });
  const { page, button, link, field, sees } = await open(url);
  const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
  async function press(locator, key = "Shift+Tab") {
    await locator.waitFor();
    for (let presses = 0; !(await hasFocus(locator)); presses++) {
      expect(presses).toBeLessThan(30);
      await page.keyboard.press(key);
    }
    await page.keyboard.press("Enter");
  }

  await field("Message").and(page.locator(":focus")).waitFor();
  await page.keyboard.type("What is");
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("6*7?\n");
  await press(button("Approve"));
  await button("Send").waitFor();
  expect(mock.requests[0].messages.at(-1).content).toBe("What is\n6*7?");
  await page.keyboard.type("A story\n");
  await sees("Once upon");
  await page.keyboard.press("Escape");
  await sees("Stopped");

  await press(link("Memory"));
  await press(button("Add a memory"), "Tab");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(await hasFocus(button("Add a memory"))).toBe(true);
});
