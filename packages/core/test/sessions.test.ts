import { BufferMemory, InMemoryStorage } from "@keelson/memory";
import { expect, test } from "vitest";
import { calling, collect, gate, setUp, tool } from "./fixtures.js";

const pause = () => new Promise((resolve) => setImmediate(resolve));

function plainProvider() {
  const messages = [];
  return { read: async () => [...messages], write: async (added) => void messages.push(...added) };
}

test.each([
  ["a storage", () => ({ storage: new InMemoryStorage() })],
  ["a buffer", () => new BufferMemory()],
  ["a provider with only read and write", plainProvider],
])(
  "on %s, runs at once on one session take turns in order, and commit whole turns",
  async (_name, memory) => {
    const script = async ({ messages }) =>
      (await pause()) ?? (messages.at(-1).role === "user" ? calling("wait") : `Seen ${messages.length}`);
    const { agent } = setUp(script, { memory: memory(), tools: [tool("wait", pause)] });
    const results = await Promise.all(
      ["a", "b", "c"].map((input) => agent.run(input, { sessionId: "s", userId: "u" })),
    );
    expect(results.map(({ text }) => text)).toEqual(["Seen 3", "Seen 7", "Seen 11"]);
  },
);

test("a run that gives up waiting for its session blocks no one", async () => {
  const first = gate();
  const controller = new AbortController();
  const { agent, stored } = setUp([() => first.opened, "Three"]);
  const runs = [undefined, controller.signal, undefined].map((signal, n) =>
    agent.run(`${n + 1}`, { sessionId: "s", signal }),
  );
  await pause();
  controller.abort();
  await expect(runs[1]).rejects.toMatchObject({ code: "aborted" });
  first.open("One");
  await runs[2];
  expect((await stored()).map(({ content }) => content)).toEqual(["1", "One", "3", "Three"]);
});

test("one agent serves many sessions at once, and nothing crosses", async () => {
  const everyone = gate();
  let arrived = 0;
  const who = tool("who", async (_args, { userId, sessionId }) => {
    if (++arrived === 8) everyone.open();
    await everyone.opened;
    return `${userId}/${sessionId}`;
  });
  const script = ({ messages, keys }) =>
    messages.length === 1
      ? calling("who")
      : `${messages[0].content} ${messages[2].content[0].content} ${keys.scripted}`;
  const { agent, stored } = setUp(script, { tools: [who] });

  const callers = ["a", "b", "c", "d"].flatMap((userId) =>
    ["s", "t"].map((sessionId) => ({ userId, sessionId, apiKey: `key-${userId}` })),
  );
  await Promise.all(
    callers.map(async (caller, n) => {
      const events = await collect(agent.stream(`${n}`, caller));
      const expected = `${n} ${caller.userId}/${caller.sessionId} ${caller.apiKey}`;
      expect(events.flatMap(({ type, text }) => (type === "text.delta" ? text : [])).join("")).toBe(expected);
      expect(await stored(caller.sessionId, caller.userId)).toMatchObject([
        { content: `${n}` },
        {},
        {},
        { content: expected },
      ]);
    }),
  );
});
