import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { BrowserAgent } from "@keelson/browser";
import { Agent } from "@keelson/core";
import { SqliteStorage } from "@keelson/memory-sqlite";
import { scriptedModel, startMockProvider } from "@keelson/testing";
import { openaiRealtime, VoiceAgent } from "@keelson/voice";
import { expect, onTestFinished } from "vitest";
import { call, serve, test } from "../../../packages/browser/test/site.js";
import { MockOpenAI } from "../../../packages/voice/test/support/mock-openai.js";
import { KEY } from "../../../packages/voice/test/support/mock-service.js";

const here = (...path) => join(import.meta.dirname, "..", ...path);
const BEES = '{"facts":[{"content":"User keeps bees"}]}';

/** Realtime and the text API at one address, as OpenAI has them. */
async function setUp() {
  const [voice, text] = await Promise.all([new MockOpenAI().start(), startMockProvider()]);
  voice.http.on("request", (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const relay = (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    incoming.pipe(request(new URL(url, text.baseURL.openai), { method, headers }, relay));
  });
  const cwd = mkdtempSync(join(tmpdir(), "keelson-example-"));
  onTestFinished(async () => {
    voice.close();
    await text.close();
    rmSync(cwd, { recursive: true });
    expect(voice.refusals).toEqual([]);
  });
  const { PATH, CHROME_BIN } = process.env;
  const env = { PATH, CHROME_BIN, OPENAI_API_KEY: KEY, OPENAI_BASE_URL: `${voice.url}/v1`, PORT: "0" };
  return { voice, text, cwd, env };
}

test.for([
  ["storage alone", {}, "I keep bees"],
  ["extracted facts", { userFacts: true, recall: false }, "User keeps bees"],
])(
  "with %s, what is said in a call reaches that user's text and browser agents",
  async ([, options, known]) => {
    const { voice, text, cwd, env } = await setUp();
    text.enqueue(BEES);
    const storage = new SqliteStorage(join(cwd, "agents.db"));
    const memory = { storage, ...options };
    const provider = openaiRealtime("gpt-realtime", { apiKey: KEY, baseURL: env.OPENAI_BASE_URL });
    const listener = new VoiceAgent({ provider, memory });
    const session = await listener.connect({ userId: "ada" });
    voice.hear("I keep bees on my roof.");
    for await (const { type } of session) if (type === "turn.completed") voice.socket.terminate();
    await listener.memory.drain();

    for (const Kind of [Agent, BrowserAgent]) {
      for (const userId of ["ada", "bob", undefined]) {
        const model = scriptedModel(() => "{}");
        const agent = new Kind({ model, memory });
        await agent.run("What do my bees need?", { userId });
        await agent.memory.drain();
        expect(JSON.stringify(model.requests[0].messages).includes(known)).toBe(userId === "ada");
      }
    }
    await storage.close();
  },
);

test("the browser example knows what the voice example learnt", async () => {
  const { voice, text, cwd, env } = await setUp();
  const site = await serve({ "/": "<h1>Hives on sale</h1>" });
  const run = async (name) =>
    (
      await promisify(execFile)(process.execPath, [here("dist", name)], {
        cwd,
        env: { ...env, SITE: site.url },
      })
    ).stdout;
  writeFileSync(join(cwd, "question.pcm"), Buffer.alloc(100_000));
  voice.script.push({ text: "How nice.", audioMs: 500 });
  text.enqueue(BEES, { toolCalls: [call("navigate", { url: site.url })] }, "Hives.", "{}");

  expect(await run("voice.js")).toBe("user: Pushed to talk.\nassistant: How nice.\n");
  expect(voice.audioBytes).toBe(100_000);
  expect(readFileSync(join(cwd, "answer.pcm"))).toHaveLength(24_000);
  expect(await run("browser.js")).toBe("Hives.\n");
  expect(text.requests[2].rawBody).toMatch(/User keeps bees.*Hives on sale/s);
});

test("the gateway example takes a call from the holder of its token", async () => {
  const { cwd, env } = await setUp();
  const token = "alice-token-0123456789abcdef0123456789";
  const child = spawn(process.execPath, [here("dist/voice-gateway.js")], {
    cwd,
    env: { ...env, ALICE_TOKEN: token },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => child.kill() && once(child, "exit"));
  const url = String(await once(child.stdout, "data")).trim();
  const { io } = createRequire(here("../../packages/voice/package.json"))("socket.io-client");
  const [alice, stranger] = [token, "wrong"].map((token) => io(url, { auth: { token }, forceNew: true }));
  onTestFinished(() => void [alice.close(), stranger.close()]);
  expect((await once(stranger, "connect_error"))[0].data.code).toBe("unauthorized");
  expect((await alice.emitWithAck("voice.start", { name: "concierge" })).ok).toBe(true);
  alice.emit("voice.text", { text: "Hello" });
  expect((await once(alice, "voice.event"))[0]).toMatchObject({ type: "transcript", text: "Hello" });
});
