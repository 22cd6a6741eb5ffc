import type { Message, SessionRef } from "@keelson/contracts";
import { ensure, same } from "./assertions.js";
import {
  checkHistory,
  checkRead,
  fillSessions,
  type MemoryChecks,
  plainTurn,
  SESSION,
  toolTurn,
  withoutSummary,
} from "./memory-views.js";
import { AWKWARD_STRINGS, range } from "./samples.js";

function signedTurn(): Message[] {
  const opaque = {
    provider: "acme",
    data: { zeta: "c2ln+/==", a: [1e21, null, {}], nul: "\0", lone: "\ud800" },
  };
  const image = { type: "image", data: "AAEC/w==", mediaType: "image/png" } as const;
  return [
    {
      role: "user",
      content: [{ type: "text", text: "Look" }, image, { type: "file", url: "https://example.com/a.pdf" }],
    },
    {
      role: "assistant",
      content: [
        { type: "reasoning", text: " Hmm\r\n", opaque },
        { type: "opaque", opaque },
        { type: "text", text: "", opaque },
        { type: "tool-call", id: "a", name: "look", args: { z: 1, a: 2 }, opaque },
        { type: "tool-call", id: "b", name: "look", args: {}, invalidArgs: '{"cut' },
      ],
    },
    {
      role: "tool",
      content: [
        { type: "tool-result", callId: "a", name: "look", content: [image] },
        { type: "tool-result", callId: "b", name: "look", content: "Not JSON", isError: true },
      ],
    },
    { role: "assistant", content: [{ type: "text", text: "Done" }] },
  ];
}

export const historyChecks: MemoryChecks = {
  "write: appends, and read gives the oldest first": async (memory, { options, connect }) => {
    const other = await connect();
    const written: Message[] = [];
    await memory.write([], SESSION);
    await checkRead(other, SESSION, written, options);
    for (const index of range(30)) {
      const turn = index % 3 === 1 ? toolTurn(`t${index}`) : plainTurn(String(index));
      await (index % 4 ? memory : other).write(turn, SESSION);
      written.push(...turn);
      await checkRead(index % 2 ? memory : other, SESSION, written, options);
    }
  },

  "write: keeps a turn that repeats an earlier one word for word": async (memory, { options }) => {
    const turns = range(3).map(() => plainTurn("again"));
    for (const turn of turns) await memory.write(turn, SESSION);
    await checkRead(memory, SESSION, turns.flat(), options);
  },

  "write: adds all of its messages or none": async (memory, { options }) => {
    const first = plainTurn("first");
    await memory.write(first, SESSION);
    const unfit: Message[] = [
      { role: "user", content: "Second" },
      { role: "assistant", content: [{ type: "tool-call", id: "a", name: "look", args: { n: 1n } }] },
    ];
    const wasAdded = await memory.write(unfit, SESSION).then(
      () => true,
      () => false,
    );
    if (wasAdded) same((await memory.read(SESSION)).at(-2), unfit[0], "The message before the last");
    else await checkRead(memory, SESSION, first, options);
  },

  "write: a turn is committed once under its id": async (memory, { options, connect }) => {
    const other = await connect();
    const startedAt = Date.now();
    const [first, second] = [plainTurn("first"), plainTurn("second")];
    const as = (id: string): typeof SESSION & { turn: { id: string; startedAt: number } } => ({
      ...SESSION,
      turn: { id, startedAt },
    });
    await Promise.all([memory, other, memory].map((writer) => writer.write(first, as("run-1"))));
    await checkRead(memory, SESSION, first, options);
    await memory.write(second, as("run-10"));
    await other.write(first, as("run-1"));
    await checkRead(memory, SESSION, [...first, ...second], options);
    for (const elsewhere of [{ sessionId: "another" }, { userId: "another" }]) {
      await memory.write(first, { ...as("run-1"), ...elsewhere });
      await checkRead(memory, { ...SESSION, ...elsewhere }, first, options);
    }
  },

  "write: turns written at once are all kept, and do not interleave": async (
    memory,
    { options, connect },
  ) => {
    const other = await connect();
    const turns = range(8).map((index) => toolTurn(`t${index}`));
    await Promise.all(turns.map((turn, index) => (index % 2 ? memory : other).write(turn, SESSION)));
    const history = await memory.read(SESSION);
    const position = (turn: Message[]): number =>
      history.findIndex(({ content }) => content === turn[0]?.content);
    checkHistory(history, turns.sort((a, b) => position(a) - position(b)).flat(), options, "The history");
  },

  "read: a limit cuts between turns, and the newest turn comes whole": async (memory, { options }) => {
    const written: Message[] = [];
    for (const turns of [[plainTurn("a")], [toolTurn("b"), plainTurn("c")], [toolTurn("d")]]) {
      await memory.write(turns.flat(), SESSION);
      written.push(...turns.flat());
    }
    for (const limit of range(14).slice(1)) await checkRead(memory, { ...SESSION, limit }, written, options);
    await checkRead(memory, SESSION, written, options);
  },

  "read: defaultLimit applies only to a provider with no window of its own": async (memory, { options }) => {
    const turns = range(4).map((index) => plainTurn(String(index)));
    for (const turn of turns) await memory.write(turn, SESSION);
    const { keeps } = options;
    const history = await memory.read({ ...SESSION, defaultLimit: 3 });
    checkHistory(
      history,
      turns.flat(),
      keeps === undefined ? { limit: 3 } : { keeps },
      "read with defaultLimit 3",
    );
  },

  "messages: provider data and every kind of part come back byte for byte": async (
    memory,
    { options, connect },
  ) => {
    await memory.write(signedTurn(), SESSION);
    const history = withoutSummary(await (await connect()).read(SESSION), options.keeps);
    same(history, signedTurn(), "The turn");
    const verbatim = (messages: Message[]): string[] =>
      messages
        .flatMap(({ content }) => (typeof content === "string" ? [] : content))
        .map((part) => JSON.stringify(["opaque" in part && part.opaque?.data, "args" in part && part.args]));
    same(verbatim(history), verbatim(signedTurn()), "The JSON text of provider data and arguments");
  },

  "messages: awkward text comes back unchanged": async (memory, { options }) => {
    for (const [index, text] of ["", ...AWKWARD_STRINGS].entries()) {
      const session = { ...SESSION, sessionId: String(index) };
      const turn: Message[] = [
        { role: "user", content: text || "Say nothing" },
        { role: "assistant", content: text },
      ];
      await memory.write(turn, session);
      await checkRead(memory, session, turn, options);
    }
  },

  "messages: changing what was written or read changes nothing stored": async (memory, { options }) => {
    const turn = toolTurn("a");
    await memory.write(turn, SESSION);
    same(turn, toolTurn("a"), "The caller's messages after write");
    const page = await memory.page?.({ ...SESSION, limit: 9 });
    const [entry] = (await memory.entries?.(SESSION.sessionId, SESSION)) ?? [];
    for (const messages of [turn, await memory.read(SESSION), page?.messages ?? [], entry?.messages ?? []]) {
      for (const message of messages.splice(0)) {
        if (typeof message.content === "string") message.content = "Changed";
        else
          for (const part of message.content)
            Object.assign("args" in part ? part.args : part, { changed: true });
      }
    }
    await checkRead(memory, SESSION, toolTurn("a"), options);
  },

  "owners: no two pairs of owner and session share a history": async (memory, { options }) => {
    const owners = [undefined, "undefined", "anonymous", "null", "a", "A", "a ", "%", "\ud800", "\ufffd"];
    const sessions: SessionRef[] = [
      ...owners.map((userId) => ({ userId, sessionId: "s" })),
      ...["S", "s1", "s\0", "*", "__proto__"].map((sessionId) => ({ userId: "a", sessionId })),
      ...["", ":", "/", "|", "\0"].flatMap((separator) => [
        { userId: `x${separator}y`, sessionId: "z" },
        { userId: "x", sessionId: `y${separator}z` },
      ]),
    ];
    const turns = await fillSessions(memory, sessions);
    for (const [index, session] of sessions.entries())
      await checkRead(memory, session, turns[index] ?? [], options);
  },

  "owners: neither a summary nor a query brings in another's words": async (memory) => {
    const stranger = { ...SESSION, userId: "stranger" };
    for (const index of range(20)) await memory.write(plainTurn(`secret ${index}`), SESSION);
    same(await memory.read({ ...stranger, query: "secret" }), [], "What another owner reads");
    for (const index of range(20)) await memory.write(plainTurn(`harmless ${index}`), stranger);
    const history = await memory.read({ ...stranger, query: "Question secret 1" });
    ensure(!JSON.stringify(history).includes("secret"), "One owner's history holds another's words.");
  },
};
