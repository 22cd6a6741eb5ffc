import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { open, test } from "./browser.js";
import { serve, start } from "./server.js";

const SLACK_TOKEN = "xoxb-marker-of-the-slack-token";
const MODEL_KEY = "sk-marker-of-the-model-key";

async function mockSlack() {
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({
      path: request.url,
      token: request.headers.authorization,
      text: new URLSearchParams(await text(request)).get("text"),
    });
    response
      .setHeader("content-type", "application/json")
      .end('{ "ok": true, "channel": "C0123456789", "ts": "1.2" }');
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { posts, url: `http://127.0.0.1:${server.address().port}/api` };
}

function reply({ messages, output }) {
  if (output)
    return JSON.stringify({ facts: [{ content: "User lives in Bergen", messages: [1], replaces: [] }] });
  if (messages.at(-1).role === "tool") return "I have **told** the team.";
  return {
    toolCalls: [{ name: "slack_send_message", args: { channel: "C0123456789", text: "Ada has moved" } }],
  };
}

test("a newcomer configures a toolkit, creates an agent, chats, approves a tool and forgets a memory", async () => {
  const slack = await mockSlack();
  const server = await start(() => ({ admin: { allow: { privilegedFields: true } } }), { reply });
  const { page, button, link, field, sees, say } = await open(await server.adminLink());
  await link("Toolkits").click();
  expect(page.url()).not.toContain("token");

  await link("New toolkit").click();
  await button(/^Slack/).click();
  await field("Token").fill(SLACK_TOKEN);
  await field("Base URL").fill(slack.url);
  await button("Create toolkit").click();
  await sees("Version 1");
  expect(await field("Token").inputValue()).toMatch(/^xoxb\*+$/);

  await link("Agents").click();
  await link("New agent").click();
  await field("Name").fill("herald");
  await field("Provider").selectOption("openai");
  await field("Model").and(page.locator("input")).fill("test-model");
  await field("API key").fill(MODEL_KEY);
  await field("Base URL").fill(server.mock.baseURL.openai);
  await field("slack_send_message").check();
  await field("Learn facts").check();
  await button("Create agent").click();

  await link("Try it in the chat").click();
  await say("I live in Bergen now. Tell the team.");
  await sees("herald asks to run slack_send_message");
  expect(slack.posts).toEqual([]);
  await button("Approve").click();
  await sees("I have told the team.");
  expect(slack.posts).toEqual([
    { path: "/api/chat.postMessage", token: `Bearer ${SLACK_TOKEN}`, text: "Ada has moved" },
  ]);
  expect(server.mock.requests[0].apiKey).toBe(MODEL_KEY);

  const memories = async () => (await server.call("/api/memories")).body.memories;
  await expect.poll(memories, { timeout: 20_000 }).toHaveLength(1);
  await link("Memory").click();
  await sees("User lives in Bergen");
  await button("from 1 message").click();
  await sees("I live in Bergen now.", page.getByRole("blockquote"));
  await button("Forget").click();
  await button("Forget", page.getByRole("dialog")).click();
  await sees("Nothing is noted yet");
  expect(await memories()).toEqual([]);
});

test("with no config, key or token, the sample assistant answers, and the admin pages tell how to get in", async () => {
  const { button, link, sees } = await open((await serve()).url);
  await button("What is 6 × 7?").click();
  await sees("The answer is 42.");
  await link("Runs").click();
  await link(/What is 6 × 7/).click();
  await sees("demo/rules");
  await link("Memory").click();
  await sees("Nothing is noted yet");
  await link("Agents").click();
  await sees("Open the link that the server printed");
});
