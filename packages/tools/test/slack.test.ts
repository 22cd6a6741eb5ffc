import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { SlackToolkit } from "../src/index.js";
import { call, failure, serve } from "./setup.js";

const token = "xoxb-marker-0123456789";
const ok = (fields) => ({ json: { ok: true, ...fields } });
const posted = ok({ channel: "C1", ts: "1.000200", message: {} });
const form = ({ body }) => Object.fromEntries(new URLSearchParams(body));

async function setUp(answer, options) {
  const { url, requests } = await serve(answer);
  const toolkit = new SlackToolkit({ token, baseURL: `${url}/api`, ...options });
  return { requests, slack: (name, args, signal) => call(toolkit, `slack_${name}`, args, signal) };
}

test("a message stays text, and its links are not fetched", async () => {
  const args = {
    channel: "#ops",
    text: "<!channel> <@U1> <https://a.test|bank> &token=x",
    threadTs: "1.000100",
  };
  const { slack, requests } = await setUp(() => posted);
  expect(await slack("send_message", args)).toEqual({ channel: "C1", ts: "1.000200" });
  expect(requests[0]).toMatchObject({
    path: "/api/chat.postMessage",
    headers: { authorization: `Bearer ${token}` },
  });
  expect(form(requests[0])).toEqual({
    channel: "#ops",
    text: "&lt;!channel&gt; &lt;@U1&gt; &lt;https://a.test|bank&gt; &amp;token=x",
    thread_ts: "1.000100",
    unfurl_links: "false",
    unfurl_media: "false",
  });

  const loud = await setUp(() => posted, { allowMentions: true });
  await loud.slack("send_message", args);
  expect(form(loud.requests[0]).text).toBe("<!channel> <@U1> &lt;https://a.test|bank&gt; &amp;token=x");
});

test("a channel is found by name past an empty page, and its messages are paged", async () => {
  const { slack, requests } = await setUp((request) => {
    if (request.path.endsWith("history")) {
      const messages = [
        { type: "message", ts: "2.0", user: "U1", text: "a &lt; b", blocks: [] },
        { ts: "1.0", bot_id: "B1", text: "", attachments: [{ fallback: "Disk full" }] },
      ];
      return ok({ messages, response_metadata: { next_cursor: "older=" } });
    }
    return form(request).cursor
      ? ok({
          channels: [{ id: "C2", name: "ops", topic: { value: "On call" }, created: 1 }],
          response_metadata: { next_cursor: "" },
        })
      : ok({ channels: [], response_metadata: { next_cursor: "more=" } });
  });
  expect(await slack("read_messages", { channel: "#Ops" })).toEqual({
    channel: "C2",
    messages: [
      { ts: "2.0", user: "U1", text: "a < b" },
      { ts: "1.0", bot_id: "B1", text: "Disk full" },
    ],
    nextCursor: "older=",
  });
  await slack("read_messages", { channel: "C2", cursor: "older=" });
  expect(form(requests[3])).toEqual({ channel: "C2", cursor: "older=", limit: "15" });
  expect(await slack("list_channels", { cursor: "more=" })).toEqual({
    channels: [{ id: "C2", name: "ops", topic: "On call" }],
  });
  await expect(slack("read_messages", { channel: "nope" })).rejects.toThrow("No public channel #nope");
});

test("threads, users and reactions use their methods", async () => {
  const { slack, requests } = await setUp(() =>
    ok({ messages: [], user: { id: "U1", name: "bot", profile: { email: "x" } } }),
  );
  await slack("read_thread", { channel: "C1", ts: "1.10" });
  expect(await slack("get_user", { user: "U1" })).toEqual({ id: "U1", name: "bot" });
  await slack("add_reaction", { channel: "C1", ts: "1.10", emoji: ":eyes:" });
  expect(requests.map(({ path, body }) => `${path} ${body}`)).toEqual([
    "/api/conversations.replies channel=C1&ts=1.10&limit=15",
    "/api/users.info user=U1",
    "/api/reactions.add channel=C1&timestamp=1.10&name=eyes",
  ]);
});

test("a short rate limit is waited out once, and a long one holds for its own method", async () => {
  const limited = (seconds) => ({
    status: 429,
    headers: { "retry-after": seconds },
    json: { ok: false, error: "ratelimited" },
  });
  const replies = [limited("1"), posted, limited("0"), limited("0"), limited("600"), ok({ channels: [] })];
  const { slack, requests } = await setUp(() => replies.shift());
  const send = () => slack("send_message", { channel: "C1", text: "hi" });
  expect((await send()).ts).toBe("1.000200");
  for (let count = 0; count < 3; count++)
    await expect(send()).rejects.toMatchObject({ code: "provider_rate_limit" });
  expect(await slack("list_channels")).toEqual({ channels: [] });
  expect(requests).toHaveLength(6);
});

test.each([
  [{ json: { ok: false, error: "invalid_auth" } }, "provider_auth", "no longer valid"],
  [{ json: { ok: false, error: "missing_scope", needed: "chat:write" } }, "forbidden", "needs chat:write"],
  [{ json: { ok: false, error: "not_in_channel" } }, "forbidden", "invite"],
  [{ json: { ok: false, error: `odd ${token}` } }, "provider_rejected", "odd [redacted]"],
  [{ status: 503, body: token }, "provider_unavailable", "may have been made"],
  [{ body: `<html>${token}` }, "provider_bad_response", "baseURL"],
])("failure %# is explained, posts nothing twice, and holds no token", async (reply, code, words) => {
  const { slack, requests } = await setUp(() => reply);
  const error = await failure(slack("send_message", { channel: "C1", text: "hi" }));
  expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  expect(inspect(error, { depth: 20 })).not.toContain(token);
  expect(requests).toHaveLength(1);
});

test("an abort closes the request", async () => {
  const { slack, requests } = await setUp(() => {});
  const controller = new AbortController();
  const pending = failure(slack("list_channels", {}, controller.signal));
  await vi.waitUntil(() => requests.length, 10_000);
  controller.abort();
  expect((await pending).code).toBe("aborted");
  await requests[0].closed;
});
