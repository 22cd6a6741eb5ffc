import { once } from "node:events";
import { createServer } from "node:net";
import { setImmediate as giveWay } from "node:timers/promises";
import { MockDatabase } from "./mock-database.js";
import { MAX_DOCUMENT_BYTES, MAX_MESSAGE_BYTES, MAX_WRITE_BATCH, messagesOf, replyTo } from "./mock-wire.js";

const HELLO = {
  helloOk: true,
  ismaster: true,
  isWritablePrimary: true,
  maxBsonObjectSize: MAX_DOCUMENT_BYTES,
  maxMessageSizeBytes: MAX_MESSAGE_BYTES,
  maxWriteBatchSize: MAX_WRITE_BATCH,
  logicalSessionTimeoutMinutes: 30,
  minWireVersion: 0,
  maxWireVersion: 21,
};

/**
 * A standalone MongoDB server, as far as the storage uses one. `problems` lists what it was sent and does not
 * model, and must stay empty.
 *
 * `intercept({ command, app })` may hold a command back. It may resolve to a reply, or to "before", "midway" or
 * "after", to drop the connection at that point of the command. `app` is the client's `appName`.
 */
export async function startMockMongo(hello = {}) {
  const database = new MockDatabase();
  const sockets = new Set();
  const mock = { database, sockets, problems: [], intercept: undefined, stop, restart, uriFor };
  let random = 1;

  async function answer(command, app) {
    if (command.hello || command.ismaster) return { ...HELLO, ...hello };
    if (command.endSessions || command.ping) return {};
    const fate = await mock.intercept?.({ command, app });
    if (typeof fate === "object") return fate;
    if (fate === "before") return undefined;
    // Commands overtake one another.
    random = (random * 48_271) % 2_147_483_647;
    for (let turns = random % 3; turns > 0; turns--) await giveWay();
    const reply = await database.execute(command, fate === "midway");
    return fate ? undefined : reply;
  }

  const server = createServer({ noDelay: true }, async (socket) => {
    sockets.add(socket);
    socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    let app = null;
    try {
      for await (const message of messagesOf(socket)) {
        app ??= message.command.client?.application?.name;
        const reply = await answer(message.command, app);
        if (!reply) break;
        if (!message.wantsNoReply) socket.write(replyTo(message, { ok: 1, ...reply }));
      }
    } catch (error) {
      if (!/^(ECONNRESET|EPIPE|ERR_STREAM)/.test(error.code)) mock.problems.push(error.stack);
    }
    socket.destroy();
  });

  async function stop() {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  }

  async function restart() {
    await once(server.listen(mock.port ?? 0, "127.0.0.1"), "listening");
  }

  /** The driver would wait half a second after each dropped connection. */
  function uriFor(app) {
    return `mongodb://127.0.0.1:${mock.port}/db?minHeartbeatFrequencyMS=2&appName=${app}`;
  }

  await restart();
  mock.port = server.address().port;
  mock.uri = uriFor("test");
  return mock;
}
