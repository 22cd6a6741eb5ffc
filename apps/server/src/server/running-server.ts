import type { Server } from "node:http";
import type { Server as SocketServer } from "socket.io";

export interface RunningServer {
  server: Server;
  /** With a queue, what it broadcasts reaches the sockets of every replica. */
  io: SocketServer;
  /** Such as "http://127.0.0.1:3000". */
  url: string;
  /** The admin token that the server generated, if its config names no admin. */
  adminToken?: string;
  /** Gives the runs in flight 5 seconds, hands over the rest, and ends all that the server started. It may be called again. */
  close(): Promise<void>;
}
