import { once } from "node:events";
import { connect, createServer } from "node:net";
import { documentIn, messagesOf, messageWith } from "./wire.js";

/**
 * The network in front of a real server, with faults.
 *
 * `intercept({ command, app })` may hold a command back. It may resolve to a reply, or to "before", "midway" or
 * "after", to drop the connection at that point of the command. `app` is the client's `appName`.
 * `clockOffsetMs` moves the server's clock, as commands see it. `hello` changes what the server says that it is.
 */
export async function startMongoProxy(port, database, hello = undefined) {
  const sockets = new Set();
  const proxy = { sockets, intercept: undefined, clockOffsetMs: 0, stop, restart, uriFor };

  async function answer(message, command, app, send) {
    const replyWith = (document) => messageWith({ ok: 1, ...document }, { inReplyTo: message });
    if (hello && command.ismaster)
      return replyWith({ ...(await database.admin().command({ hello: 1 })), ...hello });
    if (command.hello || command.ismaster || command.ping) return send(message);
    const fate = await proxy.intercept?.({ command, app });
    if (typeof fate === "object") return replyWith(fate);
    const sent = fate === "midway" ? await halfOf(command) : command;
    if (fate === "before" || !sent) return undefined;
    const isChanged = sent !== command || proxy.clockOffsetMs !== 0;
    const reply = await send(isChanged ? messageWith(withClock(sent), { inPlaceOf: message }) : message);
    return fate ? undefined : reply;
  }

  /** What is done of a write to many documents when the server dies in it. */
  async function halfOf(command) {
    const half = (items) => items.slice(0, items.length >> 1);
    if (command.documents?.length > 1) return { ...command, documents: half(command.documents) };
    if (!command.delete) return undefined;
    const ids = await database.collection(command.delete).distinct("_id", command.deletes[0].q);
    return { ...command, deletes: [{ q: { _id: { $in: half(ids) } }, limit: 0 }] };
  }

  function withClock(node) {
    if (node === "$$NOW") return { $add: [node, proxy.clockOffsetMs] };
    if (Array.isArray(node)) return node.map(withClock);
    if (node?.constructor !== Object) return node;
    return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, withClock(value)]));
  }

  const server = createServer({ noDelay: true }, async (socket) => {
    const upstream = connect({ host: "127.0.0.1", port, noDelay: true }).on("error", () => {});
    const replies = messagesOf(upstream);
    const send = async (message) => {
      upstream.write(message);
      return (await replies.next()).value;
    };
    sockets.add(socket);
    socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    let app = null;
    try {
      for await (const message of messagesOf(socket)) {
        const command = documentIn(message);
        app ??= command.client?.application?.name;
        // A client that closes says this, and expects no reply.
        if (command.endSessions) continue;
        const reply = await answer(message, command, app, send);
        if (!reply) break;
        socket.write(reply);
      }
    } catch (error) {
      if (!/^(ECONNRESET|EPIPE|ERR_STREAM)/.test(error.code)) throw error;
    } finally {
      for (const end of [socket, upstream]) end.destroy();
    }
  });

  async function stop() {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  }

  async function restart() {
    await once(server.listen(proxy.port ?? 0, "127.0.0.1"), "listening");
  }

  /** The driver would wait half a second after each dropped connection. Polling keeps to one reply a message. */
  function uriFor(app) {
    const options = `minHeartbeatFrequencyMS=2&serverMonitoringMode=poll&appName=${app}`;
    return `mongodb://127.0.0.1:${proxy.port}/${database.databaseName}?${options}`;
  }

  await restart();
  proxy.port = server.address().port;
  proxy.uri = uriFor("test");
  return proxy;
}
