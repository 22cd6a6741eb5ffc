import { textOf } from "@keelson/contracts";
import { InMemoryStorage } from "@keelson/memory";
import { scriptedModel } from "@keelson/testing";
import { expect, onTestFinished, vi } from "vitest";
import { geminiLive, openaiRealtime, VoiceAgent } from "../../src/index.js";
import { MockGemini } from "./mock-gemini.js";
import { MockOpenAI } from "./mock-openai.js";
import { KEY } from "./mock-service.js";

export const SERVICES = ["openai", "google"];

export const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 10 });

/** The test fails if the mock refused anything, unless it empties `refusals`. */
export async function setUp(service, { providerOptions = {}, ...options } = {}) {
  const mock = await (service === "openai" ? new MockOpenAI() : new MockGemini()).start();
  onTestFinished(() => {
    mock.close();
    expect(mock.refusals).toEqual([]);
  });
  const provider =
    service === "openai"
      ? openaiRealtime("gpt-realtime", { apiKey: KEY, baseURL: `${mock.url}/v1`, ...providerOptions })
      : geminiLive("gemini-live", { apiKey: KEY, baseURL: mock.url, ...providerOptions });
  const memory = { storage: new InMemoryStorage(), model: scriptedModel(() => "{}"), ...options.memory };
  const agent = new VoiceAgent({ provider, ...options, memory: "write" in memory ? options.memory : memory });
  const messages = async (owner = { userId: "ada", sessionId: "s" }) =>
    (await agent.history.read(owner)).filter(({ role }) => role !== "system");
  return {
    mock,
    agent,
    messages,
    stored: async (owner) =>
      (await messages(owner)).map(({ role, content }) => `${role}: ${textOf(content)}`),
    async connect(call = {}) {
      const session = await agent.connect({ userId: "ada", sessionId: "s", ...call });
      onTestFinished(() => session.close());
      const events = [];
      void (async () => {
        for await (const event of session) events.push(event);
      })();
      return { session, ...watch(events) };
    },
  };
}

export function watch(events) {
  const all = (type) => events.filter((event) => event.type === type);
  const next = (type, nth = 1) => until(() => all(type)[nth - 1] ?? expect.fail(`No ${type} event`));
  return { events, all, next };
}
