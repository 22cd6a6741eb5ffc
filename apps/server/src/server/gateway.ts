import type { Server } from "node:http";
import type { Duplex } from "node:stream";
import { createAdminGateway } from "@keelson/admin";
import type { RedisQueue } from "@keelson/queue";
import { createAgentGateway } from "@keelson/transport";
import { Server as SocketServer } from "socket.io";
import { errorFields } from "../logging/log.js";
import type { Services } from "./services.js";

const DEFAULT_BODY_BYTES = 10 * 1024 * 1024;
// Past its own limit, Socket.IO drops the connection and gives no reason. Up to there, a refusal can name ours.
const HEADROOM = 2;

/** Socket.IO, on the same port. It goes in front of the server's request listeners, so add those first. */
export async function attachGateway(server: Server, services: Services): Promise<SocketServer> {
  const { access, transport, parts, runtime, log, queue } = services;
  const maxHttpBufferSize = (transport.maxBodyBytes ?? DEFAULT_BODY_BYTES) * HEADROOM;
  const io = new SocketServer(server, { serveClient: false, maxHttpBufferSize });
  if (access.cors) io.engine.use(access.cors);
  createAgentGateway({ ...transport, io });
  if (access.authenticateAdmin) {
    const onError = (error: unknown): void => log.error(errorFields(error), "An admin event failed");
    createAdminGateway({ io, service: runtime.admin, authenticate: access.authenticateAdmin, onError });
  }

  // The HTTP server no longer answers for these, and a silent peer would keep one open for half a minute.
  const upgraded = new Set<Duplex>();
  server.on("upgrade", (_request, socket) =>
    upgraded.add(socket.once("close", () => upgraded.delete(socket))),
  );
  parts.add(() => {
    // Not a disconnect, after which a client would not come back by itself.
    io.engine.close();
    for (const socket of upgraded) socket.destroy();
  });
  if (queue) await shareBroadcasts(io, queue, parts);
  return io;
}

/** Runs and admin changes reach a socket through the storage. This is for what a program broadcasts itself. */
async function shareBroadcasts(io: SocketServer, queue: RedisQueue, parts: Services["parts"]): Promise<void> {
  const { createAdapter } = await import("@socket.io/redis-streams-adapter");
  const name = `${queue.prefix}:socket.io`;
  io.adapter(createAdapter(queue.connect(), { streamName: name, channelPrefix: name }));
  parts.add(() => Promise.all([...io._nsps.values()].map(({ adapter }) => adapter.close())));
}
